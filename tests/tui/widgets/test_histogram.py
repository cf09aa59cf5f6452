from tests.helpers.driving import run_at, running


async def test_one_iteration_marks_who_was_born_and_who_went():
    run, stayed = run_at("steady", 5), 0
    async with running(generation=5) as session:
        for iteration in range(1, 27):
            points, (row,) = run.next_selection()
            run.advance_to(run.time + 1)
            await session.press("i")
            await session.at(5, iteration)
            assert f"born at f1 = {points[-1, 0]}" in session.text
            assert (f"at f1 = {points[row, 0]} went" in session.text) == (row < 26)
            pane = session.app.main.board.population.grid.lines()[1:]
            assert ["".join(pane).count(mark) for mark in "+×"] == [row < 26, 1]
            stayed += row < 26
        await session.press("right")
        await session.until(lambda: "born" not in session.text)
    assert stayed
