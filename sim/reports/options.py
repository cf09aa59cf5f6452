"""The options of a command that sets up some lanes."""

import shlex

from sim.comparison.lineup import Lineup, default_variants, in_default_order, lane_text
from sim.platforms import shell_word
from sim.resolving import DEFAULT_PROBLEM
from sim.setting_table import SETTINGS, settings_with_flags
from sim.spec import RunSpec
from sim.user_code.names import split_script_name


def option_words(lanes: Lineup) -> list[str]:
    """Return the options that set up these lanes, apart from the first lane's seed."""
    first = lanes[0]
    words = [f"-n {first.problem.bits}"] if first.problem.has_size else []
    words.append(f"-N {first.population}")
    words += _problem_words(first)

    request = first.request()
    for name in settings_with_flags():
        setting = SETTINGS[name]
        is_said_elsewhere = name in ("bits", "population", "seed")
        if is_said_elsewhere or not setting.applies(first.case):
            continue
        if request[name] != setting.default(first.case):
            words.append(f"{setting.flag} {request[name]}")

    variants = tuple(lane.variant.name for lane in lanes)
    texts = tuple(lane_text(lane, first) for lane in lanes)
    if texts != in_default_order(variants):
        words += [f"--lane {shell_word(text)}" for text in texts]
    elif variants != default_variants(first.definition):
        words.append(f"--variants {shell_word(','.join(variants))}")
    return words


def _problem_words(spec: RunSpec) -> list[str]:
    name = spec.problem.name
    if not spec.algorithm.script:
        return [] if name == DEFAULT_PROBLEM else [f"--problem {shell_word(name)}"]
    script = split_script_name(name)
    words = [f"--script {shell_word(script.path)}"]
    if script.with_callback:
        words.append("--callback")
    if script.arguments:
        words.append(f"--script-args={shell_word(shlex.join(script.arguments))}")
    return words
