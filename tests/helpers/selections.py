"""Small pools, and the screen that shows a selection."""

import random
from contextlib import asynccontextmanager

import numpy as np

from sim.selection.by_hand import NamedPool, letters
from sim.selection.trace import Names
from tests.helpers.driving import Session
from tui.apps.one_screen import SelectionApp
from tui.playback.scene import Look
from tui.screens.selection import answering
from tui.screens.selection.of_points import NamedPoolScreen
from tui.terminal.link import Link

DESIGNS = [(1, 12), (2, 8), (5, 5), (6, 4), (9, 2), (13, 1), (4, 10), (8, 7)]


def pool_of(points, keep, maximised=False, **options):
    count = len(points[0])
    names = Names(letters(len(points)), [f"f{number}" for number in range(count)])
    return NamedPool("", names, np.array(points, float), [maximised] * count, keep, **options)


def random_pool(seed):
    """Few values, so that ties and copies are common. The plain model maximises."""
    chance = random.Random(seed)
    objectives = chance.choice([2, 2, 3])
    points = []
    for _ in range(chance.randint(2, 14)):
        point = [chance.randrange(8) for _ in range(objectives - 1)]
        points.append((*point, 3 * (14 - sum(point) - chance.choice([0, 0, 0, 1, 4]))))
    rules = ("classic", "current", "spea2", "sms-emoa")[: 4 if objectives == 2 else 3]
    keep = chance.randint(1, len(points))
    return points, pool_of(points, keep, maximised=True, rules=rules, seed=seed)


@asynccontextmanager
async def showing(pool, size=(80, 24), **look):
    app = SelectionApp(lambda: NamedPoolScreen(pool, Look(**look), Link()), Link())
    async with app.run_test(size=size, notifications=True) as pilot:
        session = Session(pilot)
        await session.until("The pool")
        yield session


async def go_everywhere(session):
    """Visit some moments of each kind in each way of looking, and give wrong and right answers."""
    screen = session.app.screen
    for is_paired, is_asking in ((True, False), (False, False), (False, True)):
        screen.change(is_paired=is_paired, is_asking=is_asking)
        moments = [each for each in screen.walk.moments if each.number < 3]
        for moment in [*moments, *screen.walk.moments[-3:]]:
            screen.go_to(moment, None)
            rows = answering.candidates(screen.sides[0])
            for row in rows[:: max(len(rows) // 3, 1)] or [None]:
                screen.go_to(moment, None, typed="0.5" if answering.is_typing(moment) else "")
                if row is not None:
                    screen.action_choose(row)
                if moment.is_question:
                    screen.action_go_on()
                    assert screen.place.verdict
                text = "\n".join(screen.view.grid.lines())
                assert "nan" not in text.replace("dominan", ""), text
                assert "…" not in text.replace(" … ", ""), text
