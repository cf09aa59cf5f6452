import io
import os
import subprocess

import matplotlib.figure
import pytest
from matplotlib.text import Text

import sim
from tests.helpers.experiments import QUIET, some_runtimes, some_sweep
from tests.helpers.terminal import COMMAND
from tests.helpers.user_files import problem_file


def test_curves_differ_without_colour_stand_at_their_n_and_never_look_fast_when_unfinished():
    figure = some_runtimes().figure()
    assert isinstance(figure, matplotlib.figure.Figure)
    assert [panel.get_title() for panel in figure.axes] == ["OneMinMax", "LOTZ"]
    for panel in figure.axes:
        curves, labels = panel.get_legend_handles_labels()
        assert "Classic, N=1.5x" in labels
        assert len({curve.get_marker() for curve in curves}) == 4
        assert all(list(curve.get_xdata()) == [6, 9, 14] for curve in curves)
    lotz = figure.axes[1]
    rows = [row for row in some_runtimes().rows if row["problem"] == "lotz"]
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


@pytest.mark.parametrize("result", [some_runtimes, some_sweep, one_size, one_row, scaling])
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


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "tkagg"])
def test_figures_need_no_notebook_and_no_window(tmp_path, backend):
    problem_file(tmp_path, top="import matplotlib; assert matplotlib.get_backend() == 'agg'")
    arguments = "run --problem p.py -N 4 --generations 1 --plot f.svg"
    done = subprocess.run(
        [*COMMAND, *arguments.split()],
        cwd=tmp_path,
        env=os.environ | {"MPLBACKEND": backend},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert "<svg" in (tmp_path / "f.svg").read_text("utf-8")


def test_problems_with_other_default_matings_share_a_figure():
    sizes = {"population": 6, "runs": 2, "windows": (1, 2)}
    figure = sim.sweep(
        problem=["large-front", "zdt1"], variant="classic", **sizes, **QUIET
    ).figure()
    assert not any("mating (" in text.get_text() for text in figure.findobj(Text))
