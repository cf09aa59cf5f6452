import shlex

import pytest
from hypothesis import given
from typer.testing import CliRunner

from sim.comparison.lineup import lane_text, parse_lane
from sim.reports.names import lane_colours, lane_titles
from tests.helpers.lanes import command_line
from tests.helpers.strategies import any_lanes
from tui.cli import cli


@pytest.mark.slow
@given(any_lanes())
def test_the_copied_command_opens_the_same_lanes(lineup):
    assert [parse_lane(lane_text(lane, lineup[0]), lineup[0]) for lane in lineup] == list(lineup)
    opened = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tui.cli.play.open_app", lambda launch, *_: opened.append(launch))
        CliRunner().invoke(cli, shlex.split(command_line(lineup, 77, "trail"))[1:])
    assert [(launch.lanes, launch.time, launch.look.view) for launch in opened] == [
        (lineup, 77, "trail")
    ]
    assert len(set(lane_titles(lineup))) == len(set(lane_colours(lineup))) == len(lineup)
