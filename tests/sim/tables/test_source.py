import gzip
import pickle
import random
import zipfile

import numpy as np
import pandas
import pytest

from sim.tables import source as source_module
from sim.tables import table as table_module
from tests.helpers.exports import BOOK_FORMS, MOEA, TEXT_FORMS, saved
from tests.helpers.tables import FRONT, read


@pytest.mark.parametrize("form", range(len(TEXT_FORMS + BOOK_FORMS)))
def test_damaged_bytes_give_a_result_or_a_clear_error(form):
    whole = (TEXT_FORMS + BOOK_FORMS)[form](pandas.DataFrame(FRONT, columns=["mass", "cost"]))
    chance = random.Random(form)
    for _ in range(150 if form < len(TEXT_FORMS) else 12):
        data = bytearray(whole if isinstance(whole, bytes) else whole.encode())
        for _ in range(chance.randint(1, 4)):
            start = chance.randrange(len(data) + 1)
            piece = chance.choice(
                [b"", chance.randbytes(3), bytes(chance.choices(b'[]{}(),:"\n 0-e#', k=2))]
            )
            data[start : start + chance.choice([0, 1, 3, 3, 999])] = piece
        try:
            table = read(bytes(data))
        except ValueError as error:
            assert str(error).startswith("front")
        else:
            assert np.isfinite(table.points).all()
            assert "".join(table.text_of(np.arange(1)))


def zipped(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("front.csv", "1,2\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PAR1\0\0", "Parquet file; convert it with pandas"),
        (b"MATLAB 5.0 MAT-file\0", "writematrix"),
        (pickle.dumps(FRONT), "a pickle"),
        (saved(lambda file: np.save(file, np.array([{}, {}]))), "Python objects"),
        (saved(lambda file: np.save(file, np.zeros(3))), r"shape \(3,\)"),
        (saved(lambda file: np.savez(file, F=FRONT)), "numpy.save"),
        (saved(zipped), "unpack it"),
        (str(np.zeros((2000, 2))), "left rows or columns out"),
        ("[1, 2] and [3, 4]", "other text"),
        ('[{"f1": 1, "f2": }]', "not valid JSON"),
        ('{"a":' * 5000, "nested too deeply"),
        ("a,b,c,d,e,g\n1,2,3,4,5,6\n", "nothing tells the 6 columns"),
        ("f1,f2,thickness\n1,2,3\n", "thickness is doubtful"),
        ("mean,sd,CV\n10,2,0.2\n", "CV is never 0"),
        ("Final front\n3 1 9\n7 2 8\n", "--header or --no-header"),
        (MOEA.format(0) + "1 2 3 4 5\n", "counts do not fit"),
        ('[{"variables": [0], "objectives": [1, 2], "constraints": [-1]}]', "--constraints none"),
    ],
    ids=range(17),
)
def test_what_cannot_be_read_or_is_in_doubt_is_named(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_limits_on_unpacked_size_and_rows(monkeypatch):
    monkeypatch.setattr(source_module, "MAX_BYTES", 1000)
    monkeypatch.setattr(table_module, "MAX_ROWS_OF_MANY_OBJECTIVES", 10)
    with pytest.raises(ValueError, match="unpacked"):
        read(gzip.compress(b"1,2\n" * 251))
    assert len(read("1,2,3\n" * 10).points) == 10
    with pytest.raises(ValueError, match="limit is 10 rows"):
        read("1,2,3\n" * 11)
