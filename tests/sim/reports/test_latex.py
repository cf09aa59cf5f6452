import io
import shutil
import subprocess

import pytest

from sim.reports.latex import escaped, write_latex
from tests.helpers.experiments import some_runtimes, some_sweep

AWKWARD = "[*]a_b & 5% #$ {c} ~^\\ <é> η 中"


def test_a_table_has_a_row_for_each_setting_and_a_column_for_each_that_varies():
    lines = some_runtimes().text("latex").splitlines()
    heading, *rows = (line.removesuffix(r" \\").split(" & ") for line in lines if " & " in line)
    assert heading[:4] == ["Problem", "$n$", "$N$", "Variant"] and "mutation one-bit" in lines[0]
    for cells, row in zip(rows, some_runtimes().rows, strict=True):
        median = dict(zip(heading, cells, strict=True))["Median"].replace(r"\,", "")
        assert median == str(row["median"] or "--")
    assert escaped("a_b\n$x$") == r"a\_b\textbackslash{}n\$x\$"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdfLaTeX")
def test_tables_compile_whatever_the_names(tmp_path):
    file = io.StringIO()
    rows = [{"name": AWKWARD, "size": 1e-30, "pair": [-1.5, 2]}] * 2
    write_latex(file, rows, dict.fromkeys(rows[0], AWKWARD), [f"{AWKWARD}\n\\undefined"])
    tables = file.getvalue() + some_runtimes().text("latex") + some_sweep().text("latex")
    document = r"\documentclass{article}\usepackage{booktabs}\begin{document}%s\end{document}"
    (tmp_path / "t.tex").write_text(document % tables, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_the_comments_have_what_a_caption_needs():
    comments = some_runtimes().text("latex").partition(r"\begin")[0]
    assert "fair for Classic, random for Steady-state" in comments
    assert "budget is 25 generations" in comments
    assert "reference point for ZDT1" in some_sweep().text("latex")
