"""The manual's Python runs as printed, and its commands run at a small size."""

import re
import runpy
import shutil
from pathlib import Path

import pytest
import typer

import sim
from sim.problems import PROBLEMS
from tests.helpers.driving import running
from tests.helpers.forked import run_command
from tests.helpers.lanes import MATINGS
from tests.helpers.manual import DOCS, PAGES, ROOT, commands_of, fenced_blocks, python_examples
from tests.helpers.user_files import script
from tui.cli import cli
from tui.options.app import LaunchOptions

COMMAND = typer.main.get_command(cli)
PLACEHOLDERS = {"FILE": "docs/example-front.csv", "…": "--generations=2"}


def pages_with(find, slow=()):
    cases = [
        pytest.param(
            page,
            id=str(page.relative_to(ROOT)),
            marks=pytest.mark.slow if page.stem in slow else (),
        )
        for page in filter(find, PAGES)
    ]
    return pytest.mark.parametrize("page", cases)


def whole_examples_of(page):
    """The recipes for contributors are fragments, which test_contributing.py puts in place."""
    return [] if page.name == "CONTRIBUTING.md" else fenced_blocks(page, "python")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A reader's working folder, with the files that the manual has told them to save."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DOCS, "docs", ignore=shutil.ignore_patterns("_site"))
    (tmp_path / "mine.py").write_text(python_examples("guides/own-rule.md")[0])
    (tmp_path / "bowls.py").write_text(python_examples("guides/own-problem.md")[0])
    script(tmp_path, options="8").rename("optimise.py")
    return tmp_path


@pages_with(whole_examples_of)
def test_the_python_examples_run_as_printed(page, folder):
    examples = whole_examples_of(page)
    names = {}
    for example in examples:
        exec(compile(example, page.name, "exec"), names)
    if "run" in names:
        assert names["run"].generation > 0
    elif "result" in names:
        assert len(names["result"].runs) == 16
    else:
        assert {"algorithm", "toolbox", "sampler"} <= names.keys()


@pytest.mark.parametrize(
    "problem", [*PROBLEMS, "bowls.py", "docs/beam.py", "docs/power.py", "script:optimise.py"]
)
def test_the_example_of_a_rule_works_on_every_problem(problem, folder):
    rule = "mine.py" if ".py" in problem else runpy.run_path("mine.py")["rule"]
    for seed in range(12):
        mating = {} if problem.startswith("script") else {"mating": MATINGS[seed % 3]}
        sizes = {"population": [2, 5, 12][seed // 4], "offspring": [1, None][seed % 2]}
        run = sim.Run(sim.Settings(problem=problem, variant=rule, seed=seed, **sizes, **mating))
        run.advance(3)
        assert run.objectives.shape[0] == sizes["population"]


def smaller(words):
    """Of two values for an option, the later one counts."""
    if words[:2] == ["experiment", "sweep"]:
        has_extremes = ("--script" not in words and "--problem" not in words) or "lotz" in words
        return [*words, "--runs=1", "--windows=1-2", *(["--budget=20"] if has_extremes else [])]
    if words[:2] == ["experiment", "runtime"]:
        return [*words, "--runs=1", "--budget=1"]
    if words[0] in ("new", "explain"):
        return words
    if words[0] == "lesson":
        return [*words, "--check"]
    if words[0] == "record":
        return [*words, "--seconds=1"] if words[1].endswith(".gif") else words
    if words[:2] == ["experiment", "scaling"]:
        return [*words, "--runs=1", "--bits=7,9"]
    return [
        *words,
        {"experiment": "--runs=1", "run": "--generations=2", "thin": "--seed=1"}[words[0]],
    ]


@pages_with(
    commands_of,
    slow=["README", "app", "teaching", "experiments", "observations", "own-problem", "own-script"],
)
async def test_the_commands_run(page, folder):
    for words in commands_of(page):
        words = [PLACEHOLDERS.get(word, word) for word in words]
        words = words[: words.index(">")] if ">" in words else words
        name = words[0] if words and words[0] in COMMAND.commands else None
        if name in ("serve", "tour"):
            # They have tests of their own, and a server here would listen to the world.
            assert COMMAND.commands[name].make_context(name, words[1:]).params
        elif name:
            if name == "new":
                Path(words[2]).unlink(missing_ok=True)
            result = run_command(smaller(words))
            has_result = Path(words[1]).exists() if name == "record" else result.stdout
            assert result.returncode == 0 and has_result, (words, result.stderr)
        else:
            options = COMMAND.make_context("nsga-lab", words).params
            options.pop("version")
            options = {name: value for name, value in options.items() if "completion" not in name}
            async with running(lanes=LaunchOptions(**options).launch().lanes) as session:
                await session.press("right")
                await session.at(1)


def test_every_option_that_the_manual_names_exists():
    commands = [
        COMMAND,
        *COMMAND.commands.values(),
        *COMMAND.commands["experiment"].commands.values(),
    ]
    known = {"--help"}
    for option in (option for command in commands for option in command.params):
        known.update(option.opts, option.secondary_opts)
    for page in PAGES:
        # Without the rows on make's targets, and the arguments of a user's script.
        text = re.sub(
            r"(?m)^\| `make .*|--script-args .--.*?`|^uv run .*", "", page.read_text("utf-8")
        )
        assert set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", text)) <= known, page.name
