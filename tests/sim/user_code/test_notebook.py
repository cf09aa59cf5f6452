"""A notebook gives the run that it gives in Jupyter, and what was left out of it is named."""

import json

import pytest

from sim.user_code.cells import as_python
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.tiers import quick_first

IMPORTS = """\
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
problem, size = get_problem("zdt1", n_var=3), 6
"""
OPTIMISING = 'minimize(problem, NSGA2(size), ("n_gen", 2), seed=1)'


def write_notebook(path, *cells):
    code = [{"cell_type": "code", "source": cell.splitlines(keepends=True)} for cell in cells]
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"cells": [{"cell_type": "markdown", "source": "# Title"}, *code]}))


def remarks(folder, name="n.ipynb"):
    result = nsga_lab("run --variants script --script", name, cwd=folder)
    assert result.returncode == 0, result.stderr
    return result.stderr


@pytest.mark.parametrize(
    ("cell", "python"),
    [
        ("%time x = f('é')", "x = f('é')\n"),
        ("for n in 'é':\n    a, b = %time f(n)", "for n in 'é':\n    a, b = f(n)\n"),
        ("\n%%time\n%prun -s cumulative -q f()\nx = 1", "\n\nf()\nx = 1\n"),
        ("%%capture out\n!ls", "\nget_ipython().system('ls')\n"),
        ("time x = 1", "x = 1\n"),
        ("  x = 1\n  y = 2", "x = 1\ny = 2\n"),
        ("ls -l", "get_ipython().run_line_magic('ls', '-l')\n"),
        ("pwd", "pwd"),
        ("cd = 3", "cd = 3"),
        ("x = (7\n     % 4)\ny = '''\n!kept'''", "x = (7\n     % 4)\ny = '''\n!kept'''"),
        ("x = = 1", "x = = 1\n"),
    ],
)
def test_python_within_a_magic_stays_in_its_line(cell, python):
    assert as_python(cell, defined_names={"pwd"}) == python


def test_magics_have_their_effect_and_shell_lines_have_none(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/more.py").write_text("import os, sys\nmore = int(os.environ[sys.argv[1]])")
    write_notebook(
        tmp_path / "n.ipynb",
        "pip install pymoo",
        "!touch \\\n  ran\nlisting = !touch ran\ndisplay(listing, str(get_ipython()))",
        "%%bash\ntouch ran",
        IMPORTS,
        '%time problem = get_problem("zdt3", n_var=3)',
        "%timeit -n 1 -r1 size = 50",
        "folder = 'data'\n%cd {folder}\n%env MORE=4\n%run more MORE",
        "import asyncio\nsize += await asyncio.sleep(0, more)",
        f"%%time\n{OPTIMISING}",
    )
    said = remarks(tmp_path)
    assert "on ZDT3" in said and "N=10" in said
    assert "Left out of n.ipynb: `%pip install pymoo`, `!touch ran`, `%%bash`." in said
    assert not list(tmp_path.rglob("ran"))


@quick_first(
    ("cells", "cause"),
    [
        (["x = 1", "\n%%time\nx = 1\n1 / 0"], "n.ipynb, code cell 2, line 4: ZeroDivisionError"),
        (["!unzip d.zip", "open('d.csv')"], "'d.csv'. Left out before that: `!unzip d.zip`"),
        (["%run missing"], "%run finds no file missing"),
    ],
)
def test_an_error_names_the_cell_and_what_was_left_out(tmp_path, cells, cause):
    write_notebook(tmp_path / "n.ipynb", *cells)
    assert_refused(nsga_lab("run --script n.ipynb", cwd=tmp_path), cause)


@pytest.mark.slow
def test_a_damaged_notebook_is_called_so(tmp_path):
    (tmp_path / "n.ipynb").write_text("[" * 100_000)
    assert_refused(nsga_lab("run --script n.ipynb", cwd=tmp_path), "no Jupyter notebook")


@quick_first(
    ("files", "size", "is_remarked"),
    [
        ({"study/size": "8", "size": "9"}, 8, False),
        ({"size": "9"}, 9, True),
        ({"study/size": "8"}, 8, False),
    ],
)
def test_it_runs_in_its_folder_unless_its_data_is_only_in_ours(tmp_path, files, size, is_remarked):
    write_notebook(
        tmp_path / "study/n.ipynb", IMPORTS, "size = int(open('size').read())", OPTIMISING
    )
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    said = remarks(tmp_path, "study/n.ipynb")
    assert f"N={size}" in said and ("runs in your working folder" in said) == is_remarked


@pytest.mark.slow
def test_a_spawned_pool_does_not_run_the_notebook_again(tmp_path):
    pool = "import multiprocessing\npool = multiprocessing.get_context('spawn').Pool(1)"
    write_notebook(tmp_path / "n.ipynb", IMPORTS, pool, "size = pool.apply(abs, [-8])", OPTIMISING)
    said = remarks(tmp_path)
    assert "N=8" in said and "leaked" not in said


@pytest.mark.slow
def test_a_module_that_a_cell_writes_is_the_one_that_is_imported(tmp_path):
    (tmp_path / "model.py").write_text("size = 7")
    writing = ("%%writefile model.py\nsize = 10\n", "%%writefile -a model.py\nsize += 2")
    write_notebook(tmp_path / "n.ipynb", IMPORTS, *writing, "from model import size", OPTIMISING)
    assert "N=12" in remarks(tmp_path)
    assert (tmp_path / "model.py").read_text("utf-8") == "size = 7"
