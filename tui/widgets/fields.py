"""What a form shows of each setting, and how a typed or chosen text becomes its value."""

from collections.abc import Sequence
from typing import NamedTuple

from sim.problems import PROBLEMS, built_in_problem
from sim.problems.spec import ProblemSpec
from sim.reports.wording import outline_of
from sim.resolving import resolve
from sim.setting_table import SETTINGS, draw_seed
from sim.spec import RunSpec
from sim.variants import SCRIPT_VARIANT, VARIANTS, Variant

SMALL_STEP = 0.05
MIDDLE_STEP = 0.25


class Option(NamedTuple):
    title: str
    meaning: str
    brief: str = ""


class Field(NamedTuple):
    name: str
    title: str
    help: str
    # The value, as it would be typed.
    text: str
    # By each text that can be chosen. It is empty for a number.
    options: dict[str, Option]

    def shown(self, text: str) -> str:
        return self.options[text].title if text in self.options else text

    def brief(self, text: str) -> str:
        return (self.options[text].brief if text in self.options else "") or self.shown(text)


def value_text(value: object) -> str:
    return f"{value:.3g}" if isinstance(value, float) and value < 1000 else f"{value}"


def problem_field(spec: RunSpec, started_with: ProblemSpec) -> Field:
    """Only the problem that the app was started with can be a file."""
    problems = [*map(built_in_problem, PROBLEMS), started_with, spec.problem]
    if spec.algorithm.script:
        problems = [spec.problem]
    options = {str(each.name): Option(each.title, outline_of(each)) for each in problems}
    return Field("problem", "problem", outline_of(spec.problem), str(spec.problem.name), options)


def variant_field(spec: RunSpec, user_rules: Sequence[Variant]) -> Field:
    variants = [*VARIANTS.values(), *user_rules]
    if spec.algorithm.script:
        variants.insert(0, SCRIPT_VARIANT)
    options = {str(each.name): Option(each.title, each.summary) for each in variants}
    return Field("variant", "variant", spec.variant.explanation, str(spec.variant.name), options)


def setting_fields(spec: RunSpec, names: Sequence[str]) -> list[Field]:
    """Return one for each of these settings in which there is anything to choose."""
    case = spec.case
    fields = []
    for name in names:
        setting = SETTINGS[name]
        if not setting.applies(case):
            continue
        choices = setting.choices_in(case)
        if len(choices) != 1:
            options = {
                choice: Option(choice, meaning, setting.choices[choice].brief)
                for choice, meaning in choices.items()
            }
            text = value_text(case.values[name])
            fields.append(Field(name, setting.title, setting.help, text, options))
    return fields


def value_of(name: str, text: str, spec: RunSpec) -> object:
    """An empty seed draws one, and any other empty number is the default."""
    if name not in SETTINGS:
        return text
    if text.strip():
        return SETTINGS[name].parse(text)
    if name == "seed":
        return draw_seed()
    if SETTINGS[name].tunes:
        return SETTINGS[name].default(spec.case)
    return resolve({"problem": spec.problem.name}).request().get(name)


def stepped(field: Field, text: str, direction: int, spec: RunSpec) -> str:
    """Return the next option, or the next number within the limits."""
    if field.options:
        texts = list(field.options)
        return texts[(texts.index(text) + direction) % len(texts)]
    setting = SETTINGS[field.name]
    value = setting.parse(text)
    if not isinstance(value, int | float):
        return field.text
    low, high = setting.limits(spec.case)
    step: float = 1
    if setting.kind is float and high <= 10:
        step = SMALL_STEP if high <= 1 else MIDDLE_STEP
    return value_text(min(max(round(value + direction * step, 9), low), high))
