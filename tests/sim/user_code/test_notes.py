"""Commands that change the same files at once leave them as they were, whichever ends first."""

import os
import random
import shutil
import tempfile
from pathlib import Path

import pytest

from sim.user_code.guard import guard_file, stop_guard
from sim.user_code.ledger import KEPT_FOLDER, Ledger
from sim.user_code.notes import Log

EARLIER = {"a.txt": "a", "old/b.txt": "b", "old/deep/c.txt": "c"}


def overwrite(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def replace(path, text):
    overwrite(path.with_suffix(".new"), text)
    path.with_suffix(".new").replace(path)


def remove(path, text):
    path.unlink(missing_ok=True)


def remake_folder(path, text):
    if "old" in path.parts[-3:-1]:
        shutil.rmtree(path.parent, ignore_errors=True)
        path.parent.mkdir(parents=True)


class Command:
    def __init__(self, folder):
        self.ledger = Ledger.open(folder)

    def change(self, how, path, text):
        guard = guard_file("s.py", self.ledger)
        try:
            how(path, text)
        finally:
            stop_guard(guard)


def texts_in(folder):
    files = (path for path in folder.rglob("*.txt") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in files}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name, text in EARLIER.items():
        overwrite(tmp_path / "work" / name, text)
        os.utime(tmp_path / "work" / name, (1e9, 1e9))
    return tmp_path / "work"


@pytest.mark.parametrize("seed", range(60))
def test_the_files_are_back_once_all_commands_have_ended(folder, seed):
    draw = random.Random(seed)
    (folder / "aside").mkdir()
    running = []
    for step in range(40):
        chance = draw.random()
        if not running or chance < 0.2:
            running.append(Command(draw.choice([folder, folder / "aside"])))
        elif chance < 0.35:
            running.pop(draw.randrange(len(running))).ledger.close()
        else:
            how = draw.choice([overwrite, replace, remove, remake_folder])
            draw.choice(running).change(how, folder / draw.choice(list(EARLIER)), f"step {step}")
    for command in draw.sample(running, len(running)):
        command.ledger.close()
    found = texts_in(folder)
    assert {name: text for name, text in found.items() if KEPT_FOLDER not in name} == EARLIER
    assert not list(folder.rglob("before"))


def test_no_version_is_lost_and_a_killed_later_command_is_cleared_up(folder, monkeypatch):
    first, killed = Command(folder), Command(folder)
    first.change(overwrite, folder / "a.txt", "first")
    killed.change(overwrite, folder / "a.txt", "killed")
    monkeypatch.setattr(Log, "is_abandoned", property(lambda log: log == killed.ledger.log))
    (remark,) = first.ledger.close().remarks
    assert "a.txt; it is back as it was." in remark
    assert texts_in(folder / KEPT_FOLDER) == {
        Path(first.ledger.folder.name, "written/a.txt").as_posix(): "first",
        Path(killed.ledger.folder.name, "written/a.txt").as_posix(): "killed",
    }
    assert (folder / "a.txt").read_text("utf-8") == "a"
