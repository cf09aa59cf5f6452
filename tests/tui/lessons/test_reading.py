from pathlib import Path

import pytest

from sim.errors import InputError
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.lessons import PLAIN_LESSON, never, outline, read, scene_with, words_of
from tests.helpers.manual import DOCS, fenced_blocks
from tui.cli.new import example
from tui.demo.limits import GUEST
from tui.lessons import shipped
from tui.lessons.reading import read_lesson

pytestmark = pytest.mark.usefixtures("lesson_folder")


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN_LESSON.encode("utf-8-sig"),
        PLAIN_LESSON.encode("utf-16"),
        PLAIN_LESSON.encode("cp1252"),
        PLAIN_LESSON.replace("\n", "\r\n"),
        PLAIN_LESSON.replace("\n", "\r"),
        PLAIN_LESSON.replace("nsga-lab", "$ nsga-lab"),
        PLAIN_LESSON.replace("nsga-lab", "# a remark\nuv run nsga-lab").replace(" --", " \\\n  --"),
        PLAIN_LESSON.replace("- [", "* [").replace("[x]", "[X]"),
        PLAIN_LESSON.replace("- [x]", "1. [x]").replace("- [ ]", "\n2. [ ]"),
        PLAIN_LESSON.replace("```\nn", "```console\nn").replace("```", "~~~"),
        PLAIN_LESSON.replace("Who", "<!-- Wait for hands. -->\nWho").rstrip(),
    ],
)
def test_it_reads_the_same_however_it_was_saved(saved):
    assert outline(read(saved)) == outline(read(PLAIN_LESSON))
    assert outline(read(PLAIN_LESSON))[1][2:] == (
        "Who tears gaps?",
        (["Classic", "current"], [0]),
        "It measures once.",
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (scene_with("rm -r ."), "line 5: .* starts with nsga-lab"),
        (scene_with("nsga-lab run --solutions x.csv"), "line 5: .* not 'run'"),
        (scene_with("nsga-lab record x.gif"), "line 5: .* not 'record'"),
        (scene_with("nsga-lab --install-completion"), "line 5: No such option"),
        (scene_with("nsga-lab --help"), "line 5: No such option"),
        (scene_with("nsga-lab --seed 1; touch x"), "line 5: "),
        (scene_with("nsga-lab --seed 1 > x"), "line 5: .*extra argument"),
        (scene_with("nsga-lab --seed $(touch x)"), "line 5: "),
        (scene_with("nsga-lab\nnsga-lab"), "line 5: .* one command, not 2"),
        (scene_with("nsga-lab --lane 'classic"), "line 5: a quotation mark"),
        (scene_with("nsga-lab -N 1"), "line 5: .*2"),
        (scene_with("nsga-lab --step pool"), "line 5: --step does not apply to the lanes"),
        (scene_with("nsga-lab --choose 4"), "line 5: --choose .* 1 to 3"),
        (scene_with("nsga-lab --open why --view trail"), "line 5: in a selection, --view"),
        (scene_with("nsga-lab explain --format json"), "line 5: No such option"),
        (scene_with("nsga-lab explain -"), "line 5: there is no file"),
        (scene_with("nsga-lab explain /dev/zero"), "line 5: there is no file"),
        (scene_with("nsga-lab explain --step removal:9"), "line 5: .* no step removal:9"),
        (scene_with("nsga-lab explain --select Q"), "line 5: .* no point is called 'Q'"),
        (scene_with("nsga-lab --problem gone.py"), "line 5: there is no file gone.py"),
        (scene_with("nsga-lab", "- [ ] a\n- [ ] b"), "line 7: no answer .* is marked"),
        (scene_with("nsga-lab", "- [x] a\n- b"), "line 8: each answer"),
        (scene_with("nsga-lab", "- [x] a\n- [ ]"), "line 8: this answer has no text"),
        (scene_with("nsga-lab", f"- [x] {'long ' * 200}\n- [ ] b"), "line 7: a question with"),
        (PLAIN_LESSON.replace("- [", "["), "line 15: .* needs a hyphen"),
        (PLAIN_LESSON.replace("## A run", "### A run"), "line 9: a scene starts with ##"),
        ("## One\n`nsga-lab --seed 1`", "line 2: .* needs a line with ```"),
        (PLAIN_LESSON.replace("4\n```", "4"), "line 4: this code block is not closed"),
        ("## One\n```\nnsga-lab", "line 2: this code block is not closed"),
        (PLAIN_LESSON.replace("Four", "<!-- Four"), "line 7: this comment is not closed"),
        ("<!-- nsga-lab lesson, version 2 -->\n## One", "line 1: .* a later nsga-lab"),
        ("## One\n" * 201, "line 201: .* at most 200"),
        ("x" * 200_001, "200 kB"),
        ("# Only a title", "has no scene"),
        (b"PK\x03\x04", "save it as plain text"),
    ],
    ids=lambda value: repr(value[-30:]),
)
def test_a_fault_is_named_with_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
    assert sorted(path.name for path in Path().iterdir()) == ["bicycles.csv", "l.md"]


@pytest.mark.parametrize(
    "options",
    [
        "--problem evil.py",
        "--problem=evil.py:name",
        "--problem 'script:evil.py x'",
        "--script evil.py",
        "--variants classic,evil.py",
        "--lane classic --lane ' evil.py,N=5'",
    ],
)
def test_no_code_runs_before_it_is_trusted(options):
    Path("evil.py").write_text("open('ran', 'w')")

    def refuse(risks):
        raise InputError(" ".join(risks))

    with pytest.raises(InputError, match=r"^runs .*evil\.py"):
        read(scene_with(f"nsga-lab {options}"), confirm=refuse)
    with pytest.raises(InputError, match="line 12"):
        read(scene_with(f"nsga-lab {options}") + scene_with("nsga-lab -N 0"))
    assert not Path("ran").exists()


def test_paths_start_from_the_lessons_folder_and_code_needs_trust():
    Path("class").mkdir()
    Path("class/task.py").write_text(example("problem"))
    Path("class/l.md").write_text(
        scene_with("nsga-lab --problem task.py") + scene_with("nsga-lab explain ../bicycles.csv")
    )
    refusal = nsga_lab("lesson class/l.md --check")
    assert_refused(refusal, "--trust")
    assert "task.py" in refusal.stderr and "outside its folder" in refusal.stderr
    assert nsga_lab("lesson class/l.md --check --trust").stdout == "1 One\n2 One\n"


def test_a_star_between_factors_is_no_emphasis():
    (stop,) = read(scene_with("nsga-lab", "f1*f2 and 2*n/(N-3), *so*")).stops
    assert words_of(stop.text) == "f1*f2 and 2*n/(N-3), so"


def test_a_rule_below_a_caption_starts_no_scene():
    (stop,) = read(scene_with("nsga-lab", "A caption\n---")).stops
    assert words_of(stop.text) == "A caption"


def test_a_comma_in_the_way_to_a_rule_is_named():
    Path("a, b").mkdir()
    Path("a, b/r.py").touch()
    with pytest.raises(InputError, match=r"line 5: .* has a comma"):
        read(scene_with("nsga-lab --lane r.py"), "a, b/l.md")


def test_a_demo_refuses_a_scene_that_is_past_its_caps():
    Path("l.md").write_text(scene_with("nsga-lab -n 5000"))
    with pytest.raises(InputError, match="line 5: n can be at most 2,001"):
        read_lesson(Path("l.md"), never, GUEST)


def test_a_caption_is_only_text():
    caption = "[bold]a[/] <b>b</b> [c](http://x.example) ![d](e.png) \x1b[31m &#27; **f** `g`"
    (stop,) = read(scene_with("nsga-lab", caption)).stops
    assert words_of(stop.text).startswith("[bold]a[/] <b>b</b> c d \\x1b[31m ")
    assert words_of(stop.text).isprintable()
    assert stop.text[-3:] == (("f", "strong"), (" ", "text"), ("g", "key"))


@pytest.mark.parametrize("name", shipped.TITLES)
def test_our_lessons_need_no_trust_and_suit_a_guest(name):
    assert len(read_lesson(shipped.path_of(name), never, GUEST).starts) > 15


def test_the_manuals_lesson_reads():
    (text,) = fenced_blocks(DOCS / "guides/teaching.md", "markdown")
    assert outline(read(text))[0][3] == (["Classic", "Current-CD"], [0])


def test_the_new_lesson_runs():
    command = nsga_lab("new lesson first.md").stdout.removeprefix("nsga-lab")
    assert nsga_lab(command, "--check").stdout.splitlines()[-1] == "3 Why"
