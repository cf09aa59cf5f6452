import gzip
import shlex
from pathlib import Path

import pytest

from tests.terminal import COMMAND, Terminal
from tests.tui.test_commands import assert_refused, nsga_lab

EXAMPLE = Path(__file__).parents[2] / "docs" / "example-front.csv"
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
        "classic: largest normalised gap 0.8485, hypervolume 800",
        "current: largest normalised gap 0.6364, hypervolume 818",
        "reference point: (33, 33)",
    ):
        assert remark in result.stderr.decode()


def test_an_output_file_keeps_the_encoding_and_never_replaces_the_input(tmp_path):
    source, link = tmp_path / "front.csv", tmp_path / "link.csv"
    source.write_bytes(LINE.encode("utf-16"))
    link.symlink_to(source)
    result = nsga_lab("thin", source, "--keep 9 --maximise ALL -o", tmp_path / "out.gz")
    assert (result.stdout, "all are kept" in result.stderr) == ("", True)
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == source.read_bytes()
    assert_refused(nsga_lab("thin", source, "--keep 2 -o", link), "overwrite the input")
    with source.open("rb") as stream:
        assert_refused(nsga_lab("thin - --keep 2 -o", source, stdin=stream), "overwrite the input")
    assert_refused(nsga_lab("thin", source, "--keep 2 -o", tmp_path), "not an ordinary file")
    assert source.read_bytes() == LINE.encode("utf-16")
    assert_refused(nsga_lab("thin --keep 2", tmp_path / "no\x1b[2J"), "no\\x1b[2J: No such file")


def test_cells_stay_text_on_a_terminal(tmp_path):
    (tmp_path / "front").write_text("[/b]\x1b]0;x\x07,[red]y\n1,2\n2,1\n")
    with Terminal([*COMMAND, "thin", tmp_path / "front", "--keep", "2"]) as terminal:
        assert terminal.wait_for_exit() == 0
        assert b"\x1b" not in terminal.output
    with Terminal([*COMMAND, "thin", tmp_path / "front", "--keep", "1", "--view"]) as terminal:
        terminal.wait_for("[/b]\\x1b]0;x\\x07")
        terminal.wait_for("[red]y")


def test_the_view_adjusts_k_and_takes_piped_rows(tmp_path):
    arguments = ["thin", "-", "--keep", "50", "--view", "--objectives", "Mass,3", "-o", "out.csv"]
    script = f"cat {shlex.quote(str(EXAMPLE))} | {shlex.join([*COMMAND, *arguments])}"
    with Terminal(["sh", "-c", script], (80, 24), cwd=tmp_path) as terminal:
        terminal.wait_for("removal 550 of 550")
        terminal.wait_for(lambda text: text.count("↑ deflection") == 2)
        terminal.press("[", "+", "left", "x")
        terminal.wait_for("removal 558 of 559")
        terminal.wait_for("↑ mass")
        terminal.press("q")
        assert terminal.wait_for_exit() == 0
    expected = nsga_lab("thin", EXAMPLE, "--keep 41 --objectives 2,3").stdout
    assert (tmp_path / "out.csv").read_text() == expected
