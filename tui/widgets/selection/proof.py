"""The argument for the bound, with a pool's own numbers: a bar for each crowding distance."""

import math
from typing import NamedTuple

import numpy as np

from sim.reports.wording import bound_text, decimal, short
from sim.selection.budget import TOTAL, DistanceBudget
from tui.widgets.grid import Grid
from tui.widgets.histogram import draw_bars, in_cells

GUTTER = 6
MAX_PITCH = 4
ROOMY_WIDTH = 52


class _ProofRow(NamedTuple):
    """One step of the argument: the pool's own value, and what the proof says of it."""

    title: str
    short_title: str
    value: str
    claim: str
    is_violated: bool = False


def draw_proof(grid: Grid, budget: DistanceBudget, number: int, ink: str) -> None:
    """Show the pool at the moment of the removal with this number."""
    is_roomy = grid.width >= ROOMY_WIDTH
    rows = _proof_rows(budget, number, is_roomy)
    top = grid.height - len(rows)
    column = 27 if is_roomy else 17
    for y, row in enumerate(rows, start=top):
        grid.put(1, y, row.title if is_roomy else row.short_title)
        grid.put_right(column, y, row.value, "alert" if row.is_violated else "strong")
        grid.put(column + 2, y, row.claim, "alert" if row.is_violated else "muted")
    _draw_bars(grid.window(0, 0, height=top), budget, number, ink)


def _proof_rows(budget: DistanceBudget, number: int, is_roomy: bool) -> list[_ProofRow]:
    distances, place = budget.before(number)
    at_most = "at most" if is_roomy else "max"
    at_least = "at least" if is_roomy else "min"
    finite = distances[np.isfinite(distances)]
    sharers = budget.sharers
    is_past_limit = number in budget.past_limit
    gap_text = "none"
    gap_claim = "a copy stays"
    is_too_wide = False
    if widths := budget.trace.removal(number).widths:
        _, width_after = widths
        gap_text = short(width_after)
        is_too_wide = width_after > budget.gap_limit
        gap_relation = "! past" if is_too_wide else at_most
        gap_claim = f"{gap_relation} 2n/{sharers} = {bound_text(budget.gap_limit)}"
    return [
        _ProofRow(
            title="sum of finite bars",
            short_title="bars' sum",
            value=f"{finite.sum():.2f}",
            claim=f"{at_most} {TOTAL}",
        ),
        _ProofRow(
            title="shared by",
            short_title="shared by",
            value=f"{len(finite):,}",
            claim=f"{at_least} N−3 = {sharers}",
        ),
        _ProofRow(
            title="so the smallest",
            short_title="smallest",
            value=decimal(distances.min()),
            claim=f"{at_most} 4/{sharers} = {decimal(budget.limit)}",
        ),
        _ProofRow(
            title="the one that goes ▲",
            short_title="▲ goes at",
            value=decimal(distances[place]),
            claim="past the limit !" if is_past_limit else "",
            is_violated=is_past_limit,
        ),
        _ProofRow(
            title="the gap it leaves",
            short_title="gap left",
            value=gap_text,
            claim=gap_claim,
            is_violated=is_too_wide,
        ),
    ]


def _draw_bars(grid: Grid, budget: DistanceBudget, number: int, ink: str) -> None:
    """Draw the distances with the limit halfway up, and mark the one that goes."""
    distances, place = budget.before(number)
    plot = grid.window(GUTTER, 0, height=grid.height - 1)
    rows = max(grid.height - 1, 2)
    half_cells = 2 * plot.width

    # Distances that share a bar show their smallest, unless the marked one is among them.
    per_bar = math.ceil(len(distances) / max(half_cells, 1))
    bars = np.minimum.reduceat(distances, np.arange(0, len(distances), per_bar))
    marked_bar = place // per_bar
    bars[marked_bar] = distances[place]

    # The whole pool decides, so that the bars keep their width while it shrinks.
    pitch = half_cells // len(budget.trace.points)
    pitch = min(max(pitch, 1), MAX_PITCH)
    rows_below_limit = rows // 2
    heights = in_cells(np.repeat(bars / budget.limit * rows_below_limit, pitch))

    marked_x = marked_bar * pitch // 2
    marked_ink = "alert" if number in budget.past_limit else "strong"
    inks = [marked_ink if x == marked_x else ink for x in range(len(heights))]

    limit_y = rows - 1 - rows_below_limit
    grid.put_right(GUTTER - 1, limit_y, "limit", "muted")
    plot.put(0, limit_y, "_" * plot.width, "muted")
    draw_bars(plot, np.minimum(heights, rows), inks, shares_cells=pitch % 2 == 1)
    is_cut_off = heights.max(axis=1) > rows
    for x in np.flatnonzero(is_cut_off).tolist():
        plot.put(x, 0, "↑", inks[x])
    grid.put(GUTTER, rows, "─" * plot.width, "faint")
    grid.put(GUTTER + marked_x, rows, "▲", marked_ink)
