"""How numbers, states and users' own text are put into words."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from sim.spec import RunSpec

if TYPE_CHECKING:
    from sim.problems.spec import ProblemSpec

NO_HYPERVOLUME = "A hypervolume of 0 means that no feasible solution beats the reference point."
APPROXIMATE_HYPERVOLUME = "The hypervolume is approximated (≈), since the exact one would be slow."


def plain(text: str) -> str:
    """Spell out all invisible characters, so that the text is one line that steers no terminal."""
    return "".join(
        character.encode("unicode_escape").decode()
        if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp")
        else character
        for character in text
    )


def decimal(value: float) -> str:
    """Write three decimals, or two significant digits where those would hide the value."""
    if math.isinf(value):
        return "inf"
    if 0 < value < 1e-5:
        return f"{value:.1e}"
    places = 1 - math.floor(math.log10(value)) if 0 < value < 0.01 else 3
    return f"{value:.{places}f}"


def bound_text(bound: float) -> str:
    """Never round up to a whole number: 8.96 must not read as a bound that 9 meets."""
    if bound >= 100:
        return str(int(bound))
    return f"{min(round(bound, 1), int(bound) + 0.9):g}"


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def short(value: float) -> str:
    """Write a whole number in full, and any other to three digits."""
    return str(int(value)) if _is_modest_integer(value) else f"{value:.3g}"


def _is_modest_integer(value: float) -> bool:
    return abs(value) < 1e7 and value == round(value)


def two_decimals(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.2f}"


def score(value: float) -> str:
    """Write a value that a rule goes by."""
    if 0.001 <= value < 100 or value in (0, math.inf):
        return decimal(value)
    return fitted(value, 7)


def mating_remark(lanes: Iterable[RunSpec]) -> str:
    names = list(dict.fromkeys(map(_name_in_remark, lanes)))
    if len(names) == 1:
        return f"{names[0]} has no fair mating, and uses random mating"
    return f"{', '.join(names)} have no fair mating, and use random mating"


def _name_in_remark(lane: RunSpec) -> str:
    name = "steady-state" if lane.variant.name == "steady" else lane.variant.label
    return f"{name} with {lane.offspring:,} offspring" if lane.algorithm.given_offspring else name


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def fitted(value: float, width: int, max_digits: int = 4) -> str:
    """Write as many digits as fit."""
    if math.isnan(value):
        return "-"
    texts = [short(value)] if _is_modest_integer(value) else []
    for digits in range(max_digits, 0, -1):
        text = f"{value:.{digits}g}"
        texts.append(text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e"))
    return next((text for text in texts if len(text) <= width), texts[-1])


def further_digits(value: float, extent: float) -> int:
    """Count the leading digits that all values of a range share, because it lies far from zero."""
    is_far = extent > 0 and math.inf > abs(value) >= 10 * extent
    return min(int(math.log10(abs(value) / extent)), 13) if is_far else 0


def digits_apart(values: Iterable[float]) -> int:
    """Return `further_digits` for the range of these values."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    return further_digits(max(map(abs, finite)), max(finite) - min(finite))


def within(value: float, extent: float) -> str:
    """Write the digits that tell the value from others in a range of this extent."""
    digits = further_digits(value, extent)
    return f"{value:.{4 + digits}g}" if digits else short(value)


def told_apart(values: Sequence[float]) -> list[str]:
    """Write three digits, or as many as it takes to show their spread."""
    digits = min(3 + digits_apart(values), 9)
    if digits < 5 and 1000 <= max(values) < 1e7:
        return [f"{value:.0f}" for value in values]
    return [f"{value:#.{digits}g}".removesuffix(".") for value in values]


def bits_text(genome: Iterable[bool]) -> str:
    bits = "".join("1" if bit else "0" for bit in genome)
    return " ".join(bits[start : start + 10] for start in range(0, len(bits), 10))


def reference_text(reference: tuple[float, ...]) -> str:
    return f"hypervolume from ({', '.join(f'{value:.15g}' for value in reference)})"


def listed(names: Sequence[str]) -> str:
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def few_listed(names: Sequence[str], limit: int = 3) -> str:
    return listed(names) if len(names) <= limit else f"{names[0]} and {len(names) - 1} others"


def subject(names: Sequence[str], verb: str) -> str:
    """Return lanes' titles with a verb that agrees with them."""
    who = few_listed(names)
    if len(names) > 1:
        return f"{who} {verb}"
    return f"{who} {verb}es" if verb.endswith(("ch", "ss")) else f"{who} {verb}s"


def outline_of(problem: "ProblemSpec") -> str:
    """Say what kind of problem it is."""
    count = len(problem.objectives)
    objectives = {2: "Two", 3: "Three", 4: "Four"}.get(count, count)
    variables = "a string of bits" if problem.bits else f"{problem.variables} real variables"
    return f"{objectives} objectives, on {variables}."


def problem_text(spec: RunSpec) -> str:
    return f"{spec.problem.caption} N={spec.population}"


def moment_text(time: int, population: int, separator: str = "") -> str:
    """Write the generation, and after a plus the steady-state iterations into the next."""
    generation, iterations = divmod(time, population)
    text = f"{generation:{separator}}"
    return f"{text}+{iterations}" if iterations else text


def duration_text(seconds: float) -> str:
    """Write a rough length of time.

    >>> duration_text(100), duration_text(20_000)
    ('100 seconds', '6 hours')
    """
    for name, length in (("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * length:
            return count_of(round(seconds / length), name)
    return count_of(max(round(seconds), 1), "second")


def time_left_text(seconds: float) -> str:
    return f"about {duration_text(seconds)} left" if seconds >= 1 else "nearly done"
