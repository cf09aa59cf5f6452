import pytest

import sim
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.user_files import POWER


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"problem": "zdt1", "bits": 30}, r"n \(bits\) does not apply to ZDT1"),
        ({"problem": "zdt1", "mutation": "one-bit"}, "mutation must be one of polynomial"),
        ({"problem": "zdt1", "crossover_probability": 1.5}, "crossover_probability must be"),
        ({"problem": "zdt1", "mutation_eta": float("nan")}, "mutation_eta must be"),
        ({"problem": "zdt1", "population": 10_001}, "to 10,000"),
        ({"crossover_eta": 20}, "crossover_eta does not apply to OneMinMax"),
        ({"problem": "large-front", "bits": 41}, "must be even"),
        ({"problem": "large-front", "bits": 82}, "at most 80"),
        ({"problem": "zdt5"}, "FILE.py"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(bad, cause):
    with pytest.raises(ValueError, match=cause):
        sim.Settings(**bad)


@pytest.mark.parametrize(
    "bad",
    [
        {"bits": 1},
        {"bits": 100_001},
        {"bits": 10.0},
        {"bits": "10"},
        {"population": True},
        {"bits": 100_000, "population": 21_475},
        {"variant": "nsga4"},
        {"mutation": "heavy-tailed", "mutation_beta": 0.5},
        {"problem": ["lotz"]},
        {"mating": None},
        {"mutation": "crossover"},
        {"seed": -1},
    ],
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(ValueError, match="must be"):
        sim.Settings(**bad)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"mutation_beta": 2}, "without heavy-tailed mutation"),
        ({"crossover_probability": 0.5}, "without a crossover"),
        ({"problem": "zdt1", "crossover": "none"}, "to ZDT1"),
    ],
)
def test_a_setting_of_an_operator_that_is_not_there_is_refused(bad, cause):
    with pytest.raises(ValueError, match=f"does not apply {cause}"):
        sim.Settings(**bad)


@pytest.mark.parametrize(
    ("words", "cause"),
    [("--variants sms-emoa", "sms-emoa takes 2 objectives, not 3"), ("-N 2001", "2 to 2,000")],
)
def test_what_cannot_be_done_is_refused_by_name(words, cause):
    assert_refused(nsga_lab("run --generations 1 --problem", POWER, words), cause)
