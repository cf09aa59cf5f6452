import gzip
import shlex
import subprocess

import numpy as np
import pytest

from sim.platforms import IS_WINDOWS
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.manual import DOCS
from tests.helpers.terminal import COMMAND, Terminal

EXAMPLE = DOCS / "example-front.csv"
LINE = "x;y\r\n" + "".join(f"{x},0;{20 - x}\r\n" for x in (0, 3, 9, 11, 15, 20))


@pytest.mark.parametrize(
    ("rule", "kept"), [("classic", (0, 3, 15, 20)), ("current", (0, 9, 15, 20))]
)
def test_rows_come_out_unchanged_and_the_report_compares_both_rules(rule, kept):
    content = f"{LINE}\r\n3;17\r\n;5\r\n30;30\r\n".encode()
    result = nsga_lab(f"thin - --keep 4 --rule {rule}", input=content, text=False)
    assert result.stdout.decode() == "x;y\r\n" + "".join(f"{x},0;{20 - x}\r\n" for x in kept)
    for remark in (
        "semicolons, decimal commas",
        "x (minimised), y (minimised)",
        "9 read, 1 skipped, 1 duplicated, 1 dominated",
        "2 sets",
        "classic: largest normalised gap 0.8485, hypervolume 195",
        "current: largest normalised gap 0.6364, hypervolume 213",
        "reference point: (22, 22)",
    ):
        assert remark in result.stderr.decode()


@pytest.mark.slow
def test_an_output_file_keeps_the_encoding_and_never_replaces_the_input(tmp_path):
    source, link = tmp_path / "front.csv", tmp_path / "link.csv"
    source.write_bytes(LINE.encode("utf-16"))
    # On Windows, a symbolic link takes special rights.
    (link.hardlink_to if IS_WINDOWS else link.symlink_to)(source)
    result = nsga_lab("thin", source, "--keep 9 --maximise ALL -o", tmp_path / "out.gz")
    assert (result.stdout, "all are kept" in result.stderr) == ("", True)
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == source.read_bytes()
    assert_refused(nsga_lab("thin", source, "--keep 2 -o", link), "overwrite the input")
    with source.open("rb") as stream:
        command = [*COMMAND, "thin", "-", "--keep", "2", "-o", source]
        done = subprocess.run(command, stdin=stream, capture_output=True, text=True, check=False)
        assert_refused(done, "overwrite the input")
    assert_refused(nsga_lab("thin", source, "--keep 2 -o", tmp_path), "not an ordinary file")
    assert source.read_bytes() == LINE.encode("utf-16")
    assert_refused(nsga_lab("thin --keep 2", tmp_path / "no\x1b[2J"), "no\\x1b[2J: ")


@pytest.mark.slow
def test_cells_stay_text_on_a_terminal(tmp_path):
    (tmp_path / "front").write_text("[/b]\x1b]0;x\x07,[red]y\n1,2\n2,1\n")
    with Terminal([*COMMAND, "thin", tmp_path / "front", "--keep", "2"]) as terminal:
        assert terminal.wait_for_exit() == 0
        assert b"\x1b" not in terminal.output
    with Terminal([*COMMAND, "thin", tmp_path / "front", "--keep", "1", "--view"]) as terminal:
        terminal.wait_for("[/b]\\x1b]0;x\\x07")
        terminal.wait_for("[red]y")


@pytest.mark.slow
def test_the_view_adjusts_k_and_takes_piped_rows(tmp_path):
    arguments = ["thin", "-", "--keep", "50", "--view", "--objectives", "Mass,3", "-o", "out.csv"]
    script = f"cat {shlex.quote(str(EXAMPLE))} | {shlex.join([*COMMAND, *arguments])}"
    with Terminal(["sh", "-c", script], (80, 24), cwd=tmp_path) as terminal:
        terminal.wait_for("The pool has 600 points")
        terminal.press("end")
        terminal.wait_for(lambda text: text.count("↑ deflection") == 2)
        terminal.press("[", "+", "left", "left", "x")
        terminal.wait_for("removal 558 of 559")
        terminal.wait_for("↑ mass")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
    expected = nsga_lab("thin", EXAMPLE, "--keep 41 --objectives 2,3").stdout
    assert (tmp_path / "out.csv").read_text("utf-8") == expected


def thin(content, flags):
    return nsga_lab("thin -", flags, input=content)


def test_infeasible_rows_are_counted_and_never_fill_up_unasked():
    content = "f1,f2,CV\n2,8,0\n0,0,3\n7,3,0\n1,1,2\n9,9,0\n"
    result = thin(content, "--keep 4")
    assert result.stdout == "f1,f2,CV\n2,8,0\n7,3,0\n9,9,0\n"
    for remark in (
        "2 infeasible",
        "more than the 3 feasible rows",
        "states no directions",
        "--maximise",
    ):
        assert remark in result.stderr
    assert thin(content, "--keep 4 --fill-infeasible").stdout == content.replace("0,0,3\n", "")
    assert thin(content, "--front").stdout == "f1,f2,CV\n2,8,0\n7,3,0\n"
    assert thin(content, "--front --keep 3 --constraints none").stdout == "f1,f2,CV\n0,0,3\n"
    assert thin(content, "--front --constraints CV>=1").stdout == "f1,f2,CV\n0,0,3\n"
    for condition in ("CV>=x", "CV>=1.2.3"):
        assert_refused(thin(content, f"--front --constraints {condition}"), "must end in a number")
    assert_refused(thin(content, "--keep 2 --constraints f1<0"), "none of its 5 rows is feasible")


def test_a_given_reference_point_and_a_wide_table_without_names():
    assert "hypervolume 7," in thin("1,3\n2,1\n9,0\n", "--keep 3 --reference 4,4").stderr
    assert_refused(thin("1,3\n2,1\n", "--keep 3 --reference 4"), "a number for each")
    assert "assumes that all 4 columns" in thin("1 2 3 4\n4 3 2 1\n", "--keep 1").stderr


def test_in_three_objectives_a_better_rule_is_named():
    points = np.abs(np.random.default_rng(1).normal(size=(600, 3)))
    content = "".join("{},{},{}\n".format(*p / np.linalg.norm(p)) for p in points)
    assert "--rule spea2 would do better" in thin(content, "--keep 40").stderr
    assert "would do better" not in thin(content, "--keep 40 --rule spea2").stderr
    assert_refused(thin(content, "--keep 40 --rule sms-emoa"), "takes 2 objectives")
