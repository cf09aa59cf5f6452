"""Earlier files come back whatever their dates and names, and when the disk is full."""

import errno
import os
import random
import shutil
import tempfile
import time
from contextlib import contextmanager

import pytest

from sim.user_code import listing, restoring
from sim.user_code.guard import guard_file, stop_guard
from sim.user_code.ledger import KEPT_FOLDER, Ledger
from tests.helpers.tiers import needs_unix

OLD = "the work of a whole week\n" * 1000


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "work").mkdir()
    (tmp_path / "work/a").write_text(OLD)
    return tmp_path / "work"


@contextmanager
def guarded(ledger):
    guard = guard_file("s.py", ledger)
    try:
        yield guard
    finally:
        stop_guard(guard)


@pytest.mark.parametrize("seconds_ahead", [-1e6, 0, 120])
@pytest.mark.parametrize("max_names", [0, 100])
def test_a_removed_file_comes_back_whatever_its_date(folder, monkeypatch, seconds_ahead, max_names):
    monkeypatch.setattr(listing, "MAX_NAMES", max_names)
    os.utime(folder / "a", (time.time() + seconds_ahead,) * 2)
    ledger = Ledger.open(folder)
    with guarded(ledger):
        (folder / "a").unlink()
    assert "a; it is back as it was" in ledger.close().remarks[0]
    assert (folder / "a").read_text("utf-8") == OLD


def test_a_file_that_another_command_brings_back_meanwhile_is_an_earlier_one(folder):
    first, second = Ledger.open(folder), Ledger.open(folder)
    with guarded(first):
        (folder / "a").unlink()
    with guarded(second):
        pass
    first.close()
    with guarded(second):
        (folder / "a").unlink()
    second.close()
    assert (folder / "a").read_text("utf-8") == OLD


@pytest.mark.parametrize("seed", range(40))
def test_all_names_of_a_file_lead_to_its_old_text_again(folder, seed):
    draw = random.Random(seed)
    names = [folder / name for name in "abc"]
    for name in names[1:]:
        name.hardlink_to(names[0])
    ledger = Ledger.open(folder)
    for step in range(draw.randrange(1, 6)):
        name = draw.choice(names)
        with guarded(ledger):
            if draw.random() < 0.4:
                name.unlink(missing_ok=True)
            else:
                name.write_text(f"step {step}")
    assert not ledger.close().faults
    assert [name.read_text("utf-8") for name in names] == [OLD] * 3
    assert all(name.samefile(names[0]) for name in names) and names[0].stat().st_nlink == 3


@contextmanager
def files_cannot_grow():
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@needs_unix
def test_on_a_full_disk_the_file_comes_back_whole(folder):
    ledger = Ledger.open(folder)
    with guarded(ledger):
        (folder / "a").write_text("new")
    with files_cannot_grow():
        closing = ledger.close()
    assert "it is back as it was" in closing.remarks[0] and not closing.faults
    assert (folder / "a").read_text("utf-8") == OLD
    assert (ledger.folder / "written/a").read_text("utf-8") == "new"


@needs_unix
def test_one_with_two_names_is_not_cut_off_and_its_copy_is_named(folder):
    (folder / "b").hardlink_to(folder / "a")
    ledger = Ledger.open(folder)
    with guarded(ledger):
        (folder / "a").write_text("new")
    with files_cannot_grow():
        closing = ledger.close()
    assert not closing.remarks and "Make room, and copy it back from" in closing.faults[0]
    assert (folder / "b").read_text("utf-8") == "new"
    assert ledger.before(folder / "a").read_text("utf-8") == OLD


def test_a_copy_on_another_drive_comes_back_whole(folder, monkeypatch):
    def replace(source, destination):
        if (KEPT_FOLDER in source.parts) != (KEPT_FOLDER in destination.parts):
            raise OSError(errno.EXDEV, "another drive")
        shutil.move(source, destination)

    ledger = Ledger.open(folder)
    with guarded(ledger):
        (folder / "a").unlink()
    monkeypatch.setattr(type(folder), "replace", replace)
    assert not ledger.close().faults
    assert [path.read_text("utf-8") for path in folder.iterdir()] == [OLD]


def test_a_file_is_not_said_to_be_back_unless_it_is(folder, monkeypatch):
    ledger = Ledger.open(folder)
    with guarded(ledger):
        (folder / "a").write_text("new")
    monkeypatch.setattr(restoring, "put_back", lambda *_: None)
    closing = ledger.close()
    assert not closing.remarks and "a could not be put back" in closing.faults[0]
    assert ledger.before(folder / "a").read_text("utf-8") == OLD
