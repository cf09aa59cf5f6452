"""One offspring's story: how its parent was chosen, what changed, and what became of it."""

import math
from textwrap import fill
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags
from sim.engine.snapshot import unpack_bits
from sim.reports.wording import count_of, listed, score, within
from sim.resolving import DEFAULT_PROBLEM
from sim.selection.births import Births, Pick
from sim.selection.trace import Trace
from tui.text.caption import Prose, prose
from tui.text.selection.names import name_of, point_text
from tui.text.selection.story import reason_text

BITS_IN_A_GROUP = 10
LABEL_WIDTH = 7
MAX_LISTED_BITS = 6
MAX_LISTED_VARIABLES = 3


class _BitString(NamedTuple):
    label: str
    bits: Flags
    # Those that the child has from here, and not from its parent.
    is_changed: Flags


def full_name(trace: Trace, row: int) -> str:
    """Where offspring can leave the front, f1 alone would not tell what has changed."""
    point = trace.points[row].tolist()
    is_enough = math.isnan(point[0]) or not (trace.problem and trace.problem.starts_off_front)
    return name_of(trace, row) if is_enough else point_text(trace, point)


def birth_text(trace: Trace, births: Births, row: int, width: int) -> Prose:
    """Write lines of this width. The bits are written as far as it allows."""

    def labelled(label: str, words: str) -> Prose:
        indent = " " * LABEL_WIDTH
        lines = fill(words, width, initial_indent=indent, subsequent_indent=indent)
        return prose(label.ljust(LABEL_WIDTH), "strong") + prose(lines.lstrip())

    parent, *mates = births.picks_of(row)
    parts = [labelled("Parent", _pick_text(trace, births, parent))]
    parts += [labelled("Mate", _pick_text(trace, births, mate)) for mate in mates]
    assert trace.problem
    if births.genomes is None:
        parts.append(labelled("Change", "This pool is too large to keep its bits or variables."))
    elif bits := trace.problem.bits:
        own, after = unpack_bits(births.genomes[[parent.parent, row]], bits)
        strings = [_BitString("parent", own, np.zeros(bits, bool))]
        before = own
        sentences = []
        if births.unmutated is not None:
            other = unpack_bits(births.genomes[mates[0].parent], bits)
            before = unpack_bits(births.unmutated[row - len(births.ranks)], bits)
            sentences.append(_swaps_text(own != other, own != before))
            strings.append(_BitString("mate", other, own != before))
        sentences.append(_flips_text(trace, row, before != after, np.array_equal(own, after)))
        strings.append(_BitString("child", after, before != after))
        parts.append(labelled("Change", " ".join(sentences)))
        parts += _bit_strings(strings, width - LABEL_WIDTH)
    else:
        parts.append(labelled("Change", _variables_text(trace, births, row)))
    parts.append(labelled("Fate", fate_text(trace, row)))
    return sum((prose("\n") + part for part in parts[1:]), start=parts[0])


def _pick_text(trace: Trace, births: Births, pick: Pick) -> str:
    name = full_name(trace, pick.parent)
    if births.mating == "fair":
        return f"{name}. With fair mating, each parent has its turn."
    if pick.loser is None:
        return f"{name}, drawn at random from the {len(births.ranks):,} parents."
    if pick.loser == pick.parent:
        return f"{name}, which was drawn twice for its tournament."
    reason = _winning_reason(trace, births, pick.parent, pick.loser)
    return f"{name} won a tournament against {full_name(trace, pick.loser)}: {reason}."


def _winning_reason(trace: Trace, births: Births, winner: int, loser: int) -> str:
    rank = births.ranks[winner] + 1
    other_rank = births.ranks[loser] + 1
    has_own_fitness = trace.rule == "spea2" and trace.pool.in_kernel
    if has_own_fitness and not rank == 1 < other_rank:
        return "its SPEA2 fitness is no worse"
    if rank != other_rank:
        return f"rank {rank} beats rank {other_rank}"
    if births.merits is None or math.isnan(trace.points[winner, 0]):
        return f"both have rank {rank}, so chance decided"
    name, values = births.merits
    value = values[winner]
    other = values[loser]
    if math.isclose(value, other) or math.isnan(value):
        return f"both have rank {rank} and the same {name}, so chance decided"
    return f"same rank, and its {name} before this pool, {score(value)}, beats {score(other)}"


def _swaps_text(differs: Flags, is_taken: Flags) -> str:
    if not differs.any():
        return "The mate has the same bits."
    taken = f"{is_taken.sum():,}" if is_taken.any() else "none"
    differing = count_of(int(differs.sum()), "bit")
    return f"The mate differs in {differing}, and crossover took {taken}."


def _flips_text(trace: Trace, row: int, is_flipped: Flags, is_copy: bool) -> str:
    places = (np.flatnonzero(is_flipped) + 1).tolist()
    if not places:
        outcome = "a copy" if is_copy else full_name(trace, row)
        return f"Mutation flipped no bit, so the child is {outcome}."
    which = count_of(len(places), "bit")
    if len(places) <= MAX_LISTED_BITS:
        which = f"bit{'s' if len(places) > 1 else ''} {listed([f'{at:,}' for at in places])}"
    text = f"Mutation flipped {which}, which gives {full_name(trace, row)}."
    is_one_min_max = trace.problem and trace.problem.name == DEFAULT_PROBLEM
    return f"{text} f1 counts the zeros." if is_one_min_max else text


def _bit_strings(strings: list[_BitString], width: int) -> list[Prose]:
    """Write the strings around the first bit that the last step changed. Mark each change."""
    length = len(strings[0].bits)
    all_groups = math.ceil(length / BITS_IN_A_GROUP)
    groups = all_groups
    if length + groups - 1 > width:
        # Each end needs room for an ellipsis.
        groups = max((width - 3) // (BITS_IN_A_GROUP + 1), 1)
    changes = [int(each.is_changed.argmax()) for each in strings if each.is_changed.any()]
    middle = changes[-1] // BITS_IN_A_GROUP if changes else 0
    start = min(max(middle - groups // 2, 0), all_groups - groups) * BITS_IN_A_GROUP
    end = min(start + groups * BITS_IN_A_GROUP, length)

    lines = []
    for label, bits, is_changed in strings:
        line = prose(label.ljust(LABEL_WIDTH) + ("… " if start else ""), "muted")
        for place in range(start, end):
            if place > start and place % BITS_IN_A_GROUP == 0:
                line += prose(" ")
            line += prose(str(int(bits[place])), "cursor" if is_changed[place] else "muted")
        lines.append(line + prose(" …" if end < length else "", "muted"))
    return lines


def _variables_text(trace: Trace, births: Births, row: int) -> str:
    assert trace.problem and births.genomes is not None
    problem = trace.problem
    parent, *_ = births.picks_of(row)
    before = births.genomes[parent.parent]
    after = births.genomes[row]
    changed = np.flatnonzero(before != after)
    if len(changed) == 0:
        return "Neither crossover nor mutation changed a variable, so the child is a copy."
    extents = np.ptp(problem.bounds, axis=0)
    shifts = np.abs(after - before)[changed] / extents[changed]
    changes = []
    for place in changed[np.argsort(-shifts)][:MAX_LISTED_VARIABLES].tolist():
        name = problem.variable_name(place).removeprefix("x_")
        old = within(before[place], extents[place])
        changes.append(f"{name} {old} → {within(after[place], extents[place])}")
    most = ", most of all" if len(changed) > len(changes) else ":"
    return (
        f"Crossover and mutation changed {len(changed):,} of {count_of(len(before), 'variable')}"
        f"{most} {listed(changes)}."
    )


def fate_text(trace: Trace, row: int) -> str:
    number = trace.number_of(row)
    if number is None:
        return "It stays, and is a parent in the next selection."
    if number <= trace.dropped:
        return f"It goes with all of front {trace.ranks[row] + 1}, for which there is no room."
    removal = trace.step(number).latest
    assert removal and removal.reason
    return f"It is removed{reason_text(trace, removal.reason)}."
