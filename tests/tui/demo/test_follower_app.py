import pickle
from dataclasses import replace

import pytest

from tests.helpers.driving import host_app
from tests.helpers.lessons import DEFAULT_LAUNCH, PLAIN_LESSON, opened, read, ready
from tui.demo.follower_app import FollowerApp, SceneArrived
from tui.demo.limits import GUEST, HOST
from tui.terminal.link import Link

pytestmark = pytest.mark.usefixtures("lesson_folder")


async def test_followers_see_the_question_the_selected_row_and_the_axes():
    scenes = []
    text = (
        PLAIN_LESSON + "## Three\n```\nnsga-lab --problem dtlz2 -N 9 --at 3 --open selection\n```"
    )
    for command in ("explain --seed 1 --rule classic", "explain --seed 1 --rule spea2"):
        text += f"\n## More\n```\nnsga-lab {command} --step result\n```"
    launch = replace(DEFAULT_LAUNCH, lesson=read(text))
    host = host_app(replace(launch, allowance=HOST, is_followed=True), scenes.append)
    seen = []
    async with opened(host, (120, 36)) as session:
        for keys, wanted in [
            ("enter", "Who tears gaps?"),
            ("enter", "It measures once."),
            ("down down", "/101 = "),
            ("c tab 7 7 7 7", "7777"),
            ("escape enter", "Scene 3/5"),
            ("y", "↑ f3"),
            ("enter", "Classic rule"),
            ("enter", "SPEA2 rule"),
        ]:
            await session.press(*keys.split())
            await ready(session)
            await session.until(wanted)
            host._publish_changes()
            seen.append((scenes[-1], wanted))
    guest = FollowerApp(replace(launch, allowance=GUEST).waiting(), Link(), lambda _: None)
    async with opened(guest, (100, 30)) as session:
        for scene, wanted in seen:
            guest.post_message(SceneArrived(pickle.loads(scene)))
            await session.until(wanted)
