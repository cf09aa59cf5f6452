import shutil
from pathlib import Path

import pytest

from tests.helpers.lessons import never, outline
from tests.helpers.manual import ROOT
from tui.lessons.reading import read_lesson
from tui.playback.launch import Allowance

pytestmark = pytest.mark.usefixtures("lesson_folder")

STORED = ROOT / "tests/released/lessons"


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
