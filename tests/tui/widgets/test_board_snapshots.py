"""The main screens, as text in snapshots/. `make snapshots` rewrites them."""

import os
from pathlib import Path

from tests.helpers.driving import running
from tests.helpers.tiers import quick_first
from tui.options.app import LaunchOptions

FOLDER = Path(__file__).with_name("snapshots")
# By name: the size, the options, and the keys to press.
SCREENS = {
    "default-80x24": ((80, 24), {"at": "1200"}, ""),
    "default-120x36": ((120, 36), {"at": "1200"}, ""),
    "default-200x55": ((200, 55), {"at": "1200"}, ""),
    "selected-80x24": ((80, 24), {"at": "1200"}, "down down"),
    "settings-80x24": ((80, 24), {"at": "1200"}, "c tab tab 5 2"),
    "zdt1-80x24": ((80, 24), {"problem": "zdt1", "at": "150"}, ""),
    "spreading-80x24": ((80, 24), {"at": "100"}, ""),
    "rewound-120x36": ((120, 36), {"at": "1200"}, "left_square_bracket"),
    "trail-120x36": ((120, 36), {"at": "1200", "view": "trail"}, ""),
    "measures-80x24": ((80, 24), {"at": "1200"}, "t"),
    "lane-editor-80x24": ((80, 24), {"at": "1200"}, "enter"),
    "larger-n-120x36": ((120, 36), {"preset": "larger-n", "at": "1200"}, ""),
    "all-five-80x24": ((80, 24), {"preset": "all-five", "at": "1200"}, ""),
    "lotz-120x36": ((120, 36), {"preset": "lotz", "at": "61"}, ""),
    "zdt1-120x36": ((120, 36), {"problem": "zdt1", "at": "150"}, ""),
    "dtlz2-120x36": ((120, 36), {"preset": "dtlz2", "at": "60"}, ""),
    "oneminmax-10-80x24": ((80, 24), {"problem": "oneminmax-10", "population": 243}, ""),
    "seeds-120x36": ((120, 36), {}, "m"),
}


@quick_first("name", SCREENS, count=6)
async def test_the_screen_is_as_in_its_snapshot(name):
    size, options, keys = SCREENS[name]
    launch = LaunchOptions(seed=1, **options).launch()
    generation = launch.time // launch.lanes[0].population
    async with running(
        size, lanes=launch.lanes, generation=generation, view=launch.look.view
    ) as session:
        await session.settled()
        await session.press(*keys.split())
        if keys == "m":
            await session.until("60 of 60 runs done")
        await session.settled()
        text = "".join(f"{line.rstrip()}\n" for line in session.text.splitlines())
    path = FOLDER / f"{name}.txt"
    if os.environ.get("REWRITE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8")
    assert text == path.read_text(encoding="utf-8")
