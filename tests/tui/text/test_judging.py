from tests.helpers.driving import lanes_from, running

CORNER = """\
import sim
rule = sim.Rule(select=lambda points, ranks, keep, rng: abs(points[:, 0] + 50).argsort()[:keep])
"""


async def test_a_lane_that_never_spreads_is_named_and_not_waited_for(tmp_path):
    (tmp_path / "corner.py").write_text(CORNER)
    async with running(lanes=lanes_from("classic", str(tmp_path / "corner.py"))) as session:
        await session.press("e")
        await session.at(session.app.lanes[1].max_generations_to_spread)
        assert "has not spread" in session.text and "still spreading" not in session.text
        assert "corner.py fails to reach both ends" in session.prose
