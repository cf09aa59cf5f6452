"""Tables from text, and what thinning makes of them."""

import io

import numpy as np

from sim.tables.choice import Choice
from sim.tables.roles import Request
from sim.tables.source import read_source
from sim.tables.table import read_table
from tui.text.front_report import reading_report

FRONT = [[2, 7], [4.5, 4], [8, 1.25]]


def read(content, **request):
    data = content if isinstance(content, bytes) else content.encode()
    return read_table(read_source(io.BytesIO(data), "front"), Request(**request))


def thinned(content, keep=3, **request):
    """The kept points, and the text that holds them. Thinning that again changes nothing."""
    table = read(content, **request)
    choice = Choice(table, 1, None, only_front=False)
    rows = choice.kept_rows(keep, choice.trace(keep, "current"))
    text = "".join(table.text_of(rows))
    again = read(text, **request)
    assert (again.names, again.roles.maximised) == (table.names, table.roles.maximised)
    assert "".join(again.text_of(np.arange(len(again.points)))) == text
    assert again.points.tolist() == table.points[rows].tolist()
    return again.points.tolist(), text


def lines(head, row, *bad):
    """The front, and some rows that have to go, in one format."""
    return (
        head
        + "".join(row.format(*point, 0, n=n) for n, point in enumerate(FRONT, 1))
        + "".join(bad)
    )


def remarks_on(content, **request):
    return "\n".join(reading_report(Choice(read(content, **request), 1, None, False)))


def csv_of(points, names):
    return "\n".join([names, *(",".join(map(str, point)) for point in points)])


CLEAN_ROWS = "0.5,4.25\n1.5,3.0\n2.75,-2E-5\n"
CLEAN_TEXT = "coût,mass\n" + CLEAN_ROWS
