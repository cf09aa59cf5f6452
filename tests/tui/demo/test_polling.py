import pickle
from dataclasses import replace

import pytest

from sim.selection.by_hand import drawn_pool
from sim.selection.walk import Stage
from tests import reference
from tests.helpers.driving import host_app
from tests.helpers.lessons import DEFAULT_LAUNCH, launch_of, opened
from tests.helpers.selections import showing
from tests.helpers.tiers import quick_first
from tui.demo.ballot_box import BallotBox
from tui.demo.follower_app import FollowerApp, SceneArrived
from tui.demo.polling import quiz_on
from tui.terminal.link import Link
from tui.text.caption import words_of


@quick_first("seed", range(8), count=2)
async def test_each_question_of_a_selection_is_a_choice_that_the_plain_model_bears_out(seed):
    pool = drawn_pool(seed, 3 + seed % 4)
    names = pool.names.points
    points = [tuple(point) for point in (-pool.points).astype(int).tolist()]
    fronts = reference.fronts(points)
    async with showing(pool, ask=True) as session:
        screen = session.app.screen
        for moment in [each for each in screen.walk.moments if each.is_question]:
            screen.go_to(moment, None)
            (side,) = screen.sides
            quiz = quiz_on(side)
            right = {words_of(quiz.choices[place]) for place in quiz.right}
            gone = side.trace.removals[: side.sight.step.number].tolist()
            if moment.stage is Stage.FRONTS:
                assert right == {names[row] for row in fronts[moment.number - 1]}
            elif moment.row is None:
                allowed = reference.allowed_removals(points, gone, side.trace.rule)
                assert right == {names[row] for row in allowed}
            else:
                left = [row for row in fronts[0] if row not in gone]
                distances = reference.crowding(points, left, reference.ranges(points, fronts[0]))
                assert right == {f"{float(distances[moment.row]):.3f}"} and len(quiz.choices) > 2


@pytest.mark.parametrize("command", ["explain --step fronts:1", "--at 900 --open why"])
async def test_a_follower_answers_a_selection_and_only_the_host_closes_it(command):
    scenes = []
    reports = []
    box = BallotBox()
    launch = replace(launch_of(f"nsga-lab {command} --seed 7 --ask"), is_followed=True)
    host = host_app(launch, scenes.append, box)
    async with opened(host) as session:
        box.audience = {"one", "another", "a third"}
        await session.until("0 of 3 answered")
        asking = scenes[-1]
        right = sorted(box.poll.quiz.right)
        box.cast("another", box.poll.number, right[:1])
        await session.until("1 of 3 answered")
        assert "The class" not in session.text and "enter show the answer" in session.text
        box.audience = {"one", "a third"}
        host._publish_changes()
        assert "1 of 3 answered" in session.text
        await session.press("enter")
        await session.until("✓ (1)")
        host._publish_changes()

    guest = FollowerApp(DEFAULT_LAUNCH.waiting(), Link(), reports.append)
    async with opened(guest) as session:
        guest.post_message(SceneArrived(pickle.loads(asking)))
        await session.until("○ 2)")
        await session.press("2", "enter")
        assert [each["vote"] for each in reports if "vote" in each] == [[1, [1]]]
        assert "● 2)" in session.text and "Right" not in session.text
        guest.post_message(SceneArrived(pickle.loads(scenes[-1])))
        await session.until("✓ (1)")
        await session.press("1")
        assert sum("vote" in each for each in reports) == 1

        await session.press("f")
        guest.post_message(SceneArrived(pickle.loads(asking)))
        await session.pilot.pause(0.1)
        # Or the host's moves would keep an abandoned seat taken.
        assert reports[-1] == {"follows": False}
