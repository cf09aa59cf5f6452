"""Tables as optimisers, libraries and spreadsheets save them."""

import io
import json

import numpy as np
import pandas
import xlwt
from hypothesis import strategies as st

MOEA = "# Version=5\n# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints={}\n"


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


def as_xls(frame):
    book = xlwt.Workbook()
    sheet = book.add_sheet("front")
    for y, row in enumerate([list(frame.columns), *frame.to_numpy().tolist()]):
        for x, value in enumerate(row):
            sheet.write(y + 1, x + 1, value)
    return saved(book.save)


TEXT_FORMS = [
    lambda frame: frame.to_csv(),
    lambda frame: frame.to_csv(sep=";", decimal=",", index=False),
    lambda frame: frame.to_csv(sep=" ", index_label=False, quoting=2),
    lambda frame: frame.to_string(),
    lambda frame: frame.to_json(orient="records", lines=True),
    *(
        lambda frame, o=o: frame.to_json(orient=o)
        for o in ("records", "columns", "index", "split", "values")
    ),
    lambda frame: json.dumps(frame.to_dict("list"), indent=2),
    lambda frame: json.dumps(frame.to_numpy().tolist(), indent=2),
    lambda frame: str(frame.to_numpy()),
    lambda frame: repr(frame.to_numpy()),
    lambda frame: str(list(map(tuple, frame.to_numpy()))),
    lambda frame: str(list(frame.to_numpy())),
    lambda frame: saved(lambda file: np.save(file, np.asfortranarray(frame.to_numpy(">f4")))),
    lambda frame: saved(lambda file: np.save(file, frame.to_records(index=False))),
]
BOOK_FORMS = [
    lambda frame: saved(lambda file: frame.to_excel(file, engine="openpyxl", startrow=2)),
    lambda frame: saved(lambda file: frame.to_excel(file, engine="odf", index=False)),
    as_xls,
]
quarters = st.integers(-4000, 4000).map(lambda n: n / 4)
frames = st.integers(2, 4).flatmap(
    lambda width: st.lists(
        st.lists(quarters, min_size=width, max_size=width), min_size=2, max_size=9
    ).map(lambda rows: pandas.DataFrame(rows, columns=["mass", "cost", "time", "risk"][:width]))
)
