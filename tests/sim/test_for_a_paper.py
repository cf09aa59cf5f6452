"""Tables and figures that go into a paper as they are."""

import io
import shutil
import subprocess
from functools import cache

import matplotlib.figure
import pytest
from matplotlib.text import Text

import sim
from sim.reports.latex import escaped, write_latex

QUIET = {"seed": 1, "progress": False}
AWKWARD = "[*]a_b & 5% #$ {c} ~^\\ <é> η 中"


@cache
def runtimes():
    sizes = {"bits": [6, 9, 14], "population": ["1.5x", "4x"], "variant": ["classic", "steady"]}
    return sim.runtime(problem=["oneminmax", "lotz"], **sizes, runs=6, budget=25, **QUIET)


@cache
def sweep():
    return sim.sweep(problem="zdt1", population=[8, 12], windows=[(2, 3), (4, 5)], runs=6, **QUIET)


def test_a_table_has_a_row_for_each_setting_and_a_column_for_each_that_varies():
    lines = runtimes().text("latex").splitlines()
    heading, *rows = (line.removesuffix(r" \\").split(" & ") for line in lines if " & " in line)
    assert heading[:4] == ["Problem", "$n$", "$N$", "Variant"] and "mutation one-bit" in lines[0]
    for cells, row in zip(rows, runtimes().rows, strict=True):
        median = dict(zip(heading, cells, strict=True))["Median"].replace(r"\,", "")
        assert median == str(row["median"] or "--")
    assert escaped("a_b\n$x$") == r"a\_b\textbackslash{}n\$x\$"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdfLaTeX")
def test_tables_compile_whatever_the_names(tmp_path):
    file = io.StringIO()
    rows = [{"name": AWKWARD, "size": 1e-30, "pair": [-1.5, 2]}] * 2
    write_latex(file, rows, dict.fromkeys(rows[0], AWKWARD), [f"{AWKWARD}\n\\undefined"])
    tables = file.getvalue() + runtimes().text("latex") + sweep().text("latex")
    document = r"\documentclass{article}\usepackage{booktabs}\begin{document}%s\end{document}"
    (tmp_path / "t.tex").write_text(document % tables, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_curves_differ_without_colour_stand_at_their_n_and_never_look_fast_when_unfinished():
    figure = runtimes().figure()
    assert isinstance(figure, matplotlib.figure.Figure)
    assert [panel.get_title() for panel in figure.axes] == ["OneMinMax", "LOTZ"]
    for panel in figure.axes:
        curves, labels = panel.get_legend_handles_labels()
        assert "Classic, N=1.5x" in labels
        assert len({curve.get_marker() for curve in curves}) == 4
        assert all(list(curve.get_xdata()) == [6, 9, 14] for curve in curves)
    lotz = figure.axes[1]
    rows = [row for row in runtimes().rows if row["problem"] == "lotz"]
    slowest = max(row["median"] or row["population"] * 26 for row in rows)
    hollow = [line for line in lotz.lines if line.get_markerfacecolor() == "white"]
    above_all = [line for line in hollow if line.get_ydata()[0] > slowest]
    assert len(above_all) == sum(row["median"] is None for row in rows) > 0


def one_size():
    return sim.runtime(bits=8, variant="classic", runs=1, **QUIET)


def one_row():
    return sim.runtime(bits=8, runs=6, **QUIET)


def scaling():
    from sim.api.execution import Execution
    from sim.experiments.plans import scaling_plan

    return Execution().carry_out(scaling_plan([9], ["classic", "current"], 2, 1))


@pytest.mark.parametrize("result", [runtimes, sweep, one_size, one_row, scaling])
@pytest.mark.parametrize("is_bare", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_at_the_width_of_a_column_each_axis_has_two_ticks_and_no_text_is_cut(result, is_bare):
    figure = result().figure(title=not is_bare, notes=not is_bare, width=3.4)
    figure.draw_without_rendering()
    assert figure.get_figwidth() == 3.4
    assert bool(figure.get_suptitle()) == bool(figure.get_supxlabel()) == (not is_bare)
    hidden = set()
    for panel in figure.axes:
        for axis in (panel.xaxis, panel.yaxis):
            low, high = sorted(axis.get_view_interval())
            ticks = [tick for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high]
            hidden |= {tick.label1 for tick in axis.get_major_ticks() if tick not in ticks}
            assert len(ticks) >= 2
    for text in set(figure.findobj(Text)) - hidden:
        if text.get_visible() and text.get_text():
            box = text.get_window_extent()
            assert -1 <= box.x0 <= box.x1 <= figure.bbox.x1 + 1, text


def test_a_figure_that_the_user_saves_has_no_type_3_fonts():
    file = io.BytesIO()
    one_size().figure().savefig(file, format="pdf")
    assert b"/Type3" not in file.getvalue() and b"/CIDFontType2" in file.getvalue()


def test_the_comments_have_what_a_caption_needs():
    comments = runtimes().text("latex").partition(r"\begin")[0]
    assert "fair for Classic, random for Steady-state" in comments
    assert "budget is 25 generations" in comments
    assert "reference point for ZDT1" in sweep().text("latex")


def test_a_notebook_shows_what_each_conclusion_is_about_and_which_runs_are_unfinished():
    page = runtimes()._repr_html_()
    assert len(set(runtimes().subjects)) == len(runtimes().conclusions) == 6
    assert all(subject in page for subject in runtimes().subjects)
    assert "these are unfinished" in page
