"""The lines above a figure that say what was run."""

from collections.abc import Sequence
from textwrap import fill
from typing import TYPE_CHECKING

from sim.comparison.lineup import differing_settings
from sim.setting_table import SETTINGS
from sim.spec import RunSpec

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CHARACTERS_AN_INCH = 15.5
NO_BREAK_SPACE = "\u00a0"
_REAL_OPERATORS = {"crossover": "SBX", "mutation": "polynomial mutation"}


def shared_settings(lanes: Sequence[RunSpec]) -> list[str]:
    """Name the settings in which all lanes agree. Their titles say the rest."""
    # A baseline has no N and no mating to differ in.
    with_population = [lane for lane in lanes if not lane.variant.is_baseline]
    first, *others = [_described(lane) for lane in with_population or lanes]
    shared = [text for text in first if all(text in other for other in others)]
    matings = {lane.algorithm.effective_mating for lane in with_population}
    if len(matings) > 1 and "mating" not in differing_settings(lanes):
        shared.append(_matings_text(with_population))
    return shared


def _matings_text(lanes: Sequence[RunSpec]) -> str:
    """Some lanes mate at random although nobody has asked for that."""
    (other,) = {lane.algorithm.effective_mating for lane in lanes} - {"random"}
    reasons = {
        f"for {lane.variant.title}" if lane.variant.default_mating else "with one offspring"
        for lane in lanes
        if lane.algorithm.effective_mating == "random"
    }
    return f"{other} mating (random {' and '.join(sorted(reasons))})"


def _described(lane: RunSpec) -> list[str]:
    algorithm = lane.algorithm
    texts = [lane.problem.caption, f"N={lane.population}", f"{algorithm.effective_mating} mating"]
    if lane.variant.is_baseline:
        del texts[1:]
    values = lane.named_parameters()
    if algorithm.mutation == "polynomial":
        for operator, words in _REAL_OPERATORS.items():
            probability = values.pop(f"{operator}_probability")
            eta = values.pop(f"{operator}_eta")
            texts.append(f"{words} p={probability:.3g} η={eta:.3g}")
    else:
        texts.append(f"{algorithm.mutation} mutation")
    if algorithm.crosses_bits:
        texts.append(f"{values.pop('crossover')} crossover")
        texts.append(f"crossover rate {values.pop('crossover_probability'):.3g}")
    texts += [SETTINGS[name].title_words(value) for name, value in values.items()]
    return texts


def wrapped(figure: "Figure", text: str, is_small: bool = False) -> str:
    width = int((CHARACTERS_AN_INCH + 2 * is_small) * figure.get_figwidth())
    return fill(text, width, break_on_hyphens=False).replace(NO_BREAK_SPACE, " ")


def caption(figure: "Figure", parts: Sequence[str]) -> str:
    """Join the parts with commas, and break lines only between them."""
    unbreakable = [part.replace(" ", NO_BREAK_SPACE) for part in parts]
    return wrapped(figure, ", ".join(unbreakable))
