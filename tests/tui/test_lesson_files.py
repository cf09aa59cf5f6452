"""Reading a lesson's file, refusing a bad one, and adding to one."""

import shutil
from pathlib import Path

import pytest

from sim.errors import InputError
from tests.commands import assert_refused, nsga_lab
from tests.manual import DOCS, fenced_blocks
from tui.cli.new import example
from tui.demo.limits import GUEST
from tui.lessons import shipped
from tui.lessons.adding import add_scene
from tui.lessons.paging import MAX_TEXT_LINES, WIDTH
from tui.lessons.reading import read_lesson
from tui.options.app import LaunchOptions
from tui.options.commands import command_of, options_in
from tui.playback.launch import Allowance
from tui.widgets.grid import wrapped

STORED = Path(__file__).with_name("lessons")
PLAIN = """\
# Gaps

## Bicycles
```
nsga-lab explain bicycles.csv --keep 4
```
Four *may* stay, naïvely.

## A run
```
nsga-lab --seed 3 --at 900 --paused
```
Who tears gaps?

- [x] Classic
- [ ] `current`

> It measures once.
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS / "bicycles.csv", tmp_path)


def never(risks):
    raise AssertionError(f"it asked about {risks}")


def read(text, name="l.md", confirm=never):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_lesson(Path(name), confirm, Allowance())


def words_of(text):
    return "".join(words for words, _ in text)


def outline(lesson):
    return [
        (
            stop.title,
            stop.scene and command_of(stop.scene),
            words_of(stop.text),
            stop.quiz and ([*map(words_of, stop.quiz.choices)], sorted(stop.quiz.right)),
            stop.quiz and words_of(stop.quiz.explanation),
        )
        for stop in lesson.stops
    ]


def scene_with(command, caption=""):
    return f"# T\n\n## One\n```\n{command}\n```\n{caption}\n"


def test_a_lesson_of_the_first_version_opens_whole():
    shutil.copy(STORED / "version-1.md", ".")
    lesson = read_lesson(Path("version-1.md"), never, Allowance())
    lanes = "nsga-lab -n 101 -N 26 --seed 3 --at"
    assert lesson.title == "Every form"
    assert outline(lesson) == [
        (
            "A file",
            "nsga-lab explain bicycles.csv --keep 4 --seed 1 --select Comet --step distances:2",
            "Emphasis, strength and code.",
            None,
            None,
        ),
        (
            "The lanes",
            f"{lanes} 900+2 --paused --view trail --choose 2 --select 3 --zoom 1 --centre 40.0 "
            "--table --sort f1 --reverse --measure hypervolume",
            "Which hold?",
            (["One", "Two", "Three"], [0, 2]),
            "Because.",
        ),
        ("The same picture", None, "· a list\n· of two", None, None),
        (
            "A selection",
            f"{lanes} settled --open why --gap 2 --view points --step removal:1 --side 2 "
            "--removals all --ask --answered",
            "",
            None,
            None,
        ),
        ("Many seeds", f"{lanes} 0 --open seeds", "", None, None),
        ("A pool", "nsga-lab --scenario even -n 11 --seed 2", "", None, None),
    ]


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("cp1252"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("nsga-lab", "$ nsga-lab"),
        PLAIN.replace("nsga-lab", "# a remark\nuv run nsga-lab").replace(" --", " \\\n  --"),
        PLAIN.replace("- [", "* [").replace("[x]", "[X]"),
        PLAIN.replace("- [x]", "1. [x]").replace("- [ ]", "\n2. [ ]"),
        PLAIN.replace("```\nn", "```console\nn").replace("```", "~~~"),
        PLAIN.replace("Who", "<!-- Wait for hands. -->\nWho").rstrip(),
    ],
)
def test_it_reads_the_same_however_it_was_saved(saved):
    assert outline(read(saved)) == outline(read(PLAIN))
    assert outline(read(PLAIN))[1][2:] == (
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
        (PLAIN.replace("- [", "["), "line 15: .* needs a hyphen"),
        (PLAIN.replace("## A run", "### A run"), "line 9: a scene starts with ##"),
        ("## One\n`nsga-lab --seed 1`", "line 2: .* needs a line with ```"),
        (PLAIN.replace("4\n```", "4"), "line 4: this code block is not closed"),
        ("## One\n```\nnsga-lab", "line 2: this code block is not closed"),
        (PLAIN.replace("Four", "<!-- Four"), "line 7: this comment is not closed"),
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


@pytest.mark.parametrize("sentence", ["One of *many* sentences. ", "word ", "x", "字", "a  \n"])
def test_a_long_caption_is_cut_into_steps_and_loses_nothing(sentence):
    text = sentence * 500
    lesson = read(scene_with("nsga-lab", f"{text}\n\nSure?\n- [x] a\n- [ ] b\n\n> {text}"))
    shown = "".join(words_of(stop.text) for stop in lesson.stops)
    assert "".join(shown.split()) == "".join(f"{text}Sure?{text}".replace("*", "").split())
    assert all(len(wrapped(stop.text, WIDTH)) <= MAX_TEXT_LINES for stop in lesson.stops)
    assert lesson.starts == [0]


@pytest.mark.parametrize("name", shipped.TITLES)
def test_our_lessons_need_no_trust_and_suit_a_guest(name):
    assert len(read_lesson(shipped.path_of(name), never, GUEST).starts) > 15


def test_the_manuals_lesson_reads():
    (text,) = fenced_blocks(DOCS / "lessons.md", "markdown")
    assert outline(read(text))[0][3] == (["Classic", "Current-CD"], [0])


def test_the_new_lesson_runs():
    command = nsga_lab("new lesson first.md").stdout.removeprefix("nsga-lab")
    assert nsga_lab(command, "--check").stdout.splitlines()[-1] == "3 Why"


SCENE = LaunchOptions(seed=1, at="7", paused=True).scene()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("old", [PLAIN, PLAIN.rstrip(), PLAIN.replace("\n", "\r\n")], ids=len)
def test_adding_a_scene_only_appends(old, encoding):
    before = outline(read(old.encode(encoding)))
    assert add_scene(Path("l.md"), SCENE, "Später", "*So* it is.") == 3
    data = Path("l.md").read_bytes()
    assert data.startswith(old.encode(encoding))
    assert ("\r" in old) == ("\r\n## Später\r\n" in data.decode(encoding))
    assert outline(read(data)) == [*before, ("Später", command_of(SCENE), "So it is.", None, None)]


@pytest.mark.parametrize(
    "caption",
    [
        "## a",
        "- [x] a",
        "1. a",
        "> a",
        "```",
        "~~~",
        "---",
        "<!-- a",
        "[a]: b",
        "+ a",
        "f1*f2, 2*n",
    ],
)
def test_a_typed_caption_cannot_change_the_lessons_form(caption):
    for _ in range(2):
        add_scene(Path("new.md"), SCENE, "C#", caption)
    stops = read_lesson(Path("new.md"), never, Allowance()).stops
    assert [(stop.title, words_of(stop.text)) for stop in stops] == [("C#", caption)] * 2


def test_an_added_scene_finds_its_files_from_the_lessons_folder():
    Path("class").mkdir()
    shutil.copy("bicycles.csv", "class/my bikes.csv")
    scene = options_in(["explain", "class/my bikes.csv", "--maximise", "weight"]).scene()
    add_scene(Path("class/l.md"), scene, "", "")
    (stop,) = read_lesson(Path("class/l.md"), never, Allowance()).stops
    assert stop.title == "Scene 1" and stop.scene.pool.maximised == scene.pool.maximised
    assert Path(stop.scene.pool.read_by[0]) == Path("class/my bikes.csv")


@pytest.mark.parametrize(
    ("name", "old", "cause"),
    [
        ("data.csv", "a,b", "ends in .md"),
        ("l.md", "## One\n```\nnsga-lab", "not closed"),
        ("l.md", "## Café", "which has no 字"),
    ],
)
def test_a_file_that_cannot_take_the_scene_is_left_as_it_is(name, old, cause):
    Path(name).write_text(old, encoding="cp1252")
    with pytest.raises(InputError, match=cause):
        add_scene(Path(name), SCENE, "字", "")
    assert Path(name).read_text(encoding="cp1252") == old
