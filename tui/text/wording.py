"""How numbers, states and users' own text are put into words."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

from sim.settings import Settings

NO_HYPERVOLUME = "A hypervolume of 0 means that no feasible solution beats the reference point."
SLOW_HYPERVOLUME = "The hypervolume is left out: with so many objectives and points it is too slow."


def plain(text: str) -> str:
    """Text that cannot steer a terminal: control and formatting characters become visible."""
    return "".join(
        character.encode("unicode_escape").decode()
        if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp")
        else character
        for character in text
    )


def decimal(value: float) -> str:
    """Three decimals, or two significant digits where those would hide the value."""
    if math.isinf(value):
        return "inf"
    if 0 < value < 1e-5:
        return f"{value:.1e}"
    return f"{value:.{1 - math.floor(math.log10(value)) if 0 < value < 0.01 else 3}f}"


def bound_text(bound: float) -> str:
    """Never rounded up to a whole number: 8.96 must not read as a bound that 9 meets."""
    return f"{min(round(bound, 1), int(bound) + 0.9):g}" if bound < 100 else str(int(bound))


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def short(value: float) -> str:
    """A whole number in full, any other to three digits."""
    return str(int(value)) if abs(value) < 1e7 and value == round(value) else f"{value:.3g}"


def two_decimals(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.2f}"


def score(value: float) -> str:
    """A value that a rule goes by."""
    return (
        "-"
        if math.isnan(value)
        else decimal(value)
        if 0.001 <= value < 100 or value in (0, math.inf)
        else fitted(value, 7)
    )


def mating_remark(lanes: Iterable[Settings]) -> str:
    def name(lane: Settings) -> str:
        variant = "steady-state" if lane.variant == "steady" else lane.variant_name
        return variant + f" with {lane.offspring:,} offspring" * bool(lane.given_offspring)

    names = list(dict.fromkeys(map(name, lanes)))
    verbs = ("has", "uses") if len(names) == 1 else ("have", "use")
    return "{} {} no fair mating, and {} random mating".format(", ".join(names), *verbs)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def fitted(value: float, width: int, most_digits: int = 4) -> str:
    """With as many digits as fit."""
    if math.isnan(value):
        return "-"
    texts = [short(value)] if abs(value) < 1e7 and value == round(value) else []
    texts += [
        f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
        for digits in range(most_digits, 0, -1)
    ]
    return next((text for text in texts if len(text) <= width), texts[-1])


def further_digits(value: float, extent: float) -> int:
    """The leading digits that all values of a range share, because it lies far from zero."""
    is_far = extent > 0 and math.inf > abs(value) >= 10 * extent
    return min(int(math.log10(abs(value) / extent)), 13) if is_far else 0


def digits_apart(values: Iterable[float]) -> int:
    """`further_digits` for the range of these values."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    return further_digits(max(map(abs, finite)), max(finite) - min(finite))


def within(value: float, extent: float) -> str:
    """Like `short`, with the digits to tell the value from others in a range of this extent."""
    digits = further_digits(value, extent)
    return f"{value:.{4 + digits}g}" if digits else short(value)


def told_apart(values: Sequence[float]) -> list[str]:
    """With three digits, or as many as it takes to show their spread."""
    digits = min(3 + digits_apart(values), 9)
    if digits < 5 and 1000 <= max(values) < 1e7:
        return [f"{value:.0f}" for value in values]
    return [f"{value:#.{digits}g}".removesuffix(".") for value in values]


def bits_text(genome: Iterable[bool]) -> str:
    bits = "".join("01"[bool(bit)] for bit in genome)
    return " ".join(bits[start : start + 10] for start in range(0, len(bits), 10))


def reference_text(reference: tuple[float, ...]) -> str:
    return f"hypervolume from ({', '.join(f'{value:.15g}' for value in reference)})"


def listed(names: Sequence[str]) -> str:
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def problem_text(settings: Settings) -> str:
    return f"{settings.landscape.caption} N={settings.population}"


def moment_text(time: int, population: int, separator: str = "") -> str:
    """A generation, and after a plus the steady-state iterations into the next."""
    generation, iterations = divmod(time, population)
    return f"{generation:{separator}}" + (f"+{iterations}" if iterations else "")


def duration_text(seconds: float) -> str:
    """
    >>> duration_text(100), duration_text(20_000)
    ('2 minutes', '6 hours')
    """
    unit, name = next(
        (u, n)
        for u, n in ((86400, "day"), (3600, "hour"), (60, "minute"))
        if seconds >= 2 * u or u == 60
    )
    return count_of(max(round(seconds / unit), 1), name)
