import math
import re
from dataclasses import replace

import numpy as np
import pytest

import sim
from sim.assessment.joint_front import box_around
from sim.experiments.ranking import Ranking
from sim.reports.advice import advice_sentences
from sim.reports.verdict import answer_texts, caveats, conclusion, verdict_fields, verdict_lines
from tests.helpers.judging import verdict_on
from tests.helpers.problems import line_problem, up_to
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import script
from tests.soak.verdicts import check_verdict, never_climbs


def bent(x):
    distance = 1 + 5 * x[:, 1:].mean(axis=1)
    return np.column_stack([x[:, 0], distance * (1 - np.sqrt(x[:, 0] / distance))])


def bent_problem(reference=(2, 2), **options):
    return sim.Problem(bent, [0] * 4, [1] * 4, reference=reference, **options)


def titles(cells):
    return [cell.variant.title for cell in cells]


def changing(name, change):
    """Return what changes one reading in each run of Current-CD."""

    def spoil(job, outcome):
        (readings,) = outcome.readings
        if job.spec.variant.name != "current":
            return outcome
        changed = {name: change(readings[name], job.index)}
        return replace(outcome, readings=(readings | changed,))

    return spoil


RARE_CASES = {
    455533505: "a rule that shuns the best ties with the others at no volume in many runs",
    148097750: "the runs have a hypervolume, but no relative one",
    458669198: "an objective's range is a few rounding steps",
    27970438: "an IGD+ is rounding noise",
}


@quick_first("seed", [*range(60), *RARE_CASES], count=10)
def test_each_claim_and_each_winner_holds_by_measures_worked_out_from_the_solutions(seed):
    check_verdict(seed)


def test_an_even_spread_over_a_part_of_the_front_loses():
    verdict = verdict_on(
        8, problem=[bent_problem(reference=(1.1, 1.1))], variant=["classic", up_to(0.3)]
    )
    assert verdict.rankings["unevenness"].order[0].variant.title == "partial"
    assert re.match("Classic has a clearly larger .*hypervolume than partial", conclusion(verdict))
    assert titles(verdict.winners) == ["Classic"]
    assert verdict_fields([verdict])["winners"][0][0]["variant"] == "classic"
    assert sum("does not count" in line for line in verdict_lines(verdict)) == 2


@pytest.mark.parametrize(
    ("factor", "opening", "winners"),
    [
        (0.95, "Classic has a clearly larger hypervolume than Current-CD[^C]*$", ["Classic"]),
        (
            0.995,
            "Current-CD has a clearly lower unevenness .* But Classic has a clearly larger",
            [],
        ),
        (1, "Current-CD has a clearly lower unevenness than Classic[^C]*$", ["Current-CD"]),
    ],
)
def test_a_hypervolume_decides_beyond_one_percent_and_objects_below(factor, opening, winners):
    spoil = changing("hypervolume", lambda value, _: factor * value)
    verdict = verdict_on(generation=80, problem=[bent_problem()], spoil=spoil)
    assert re.match(opening, conclusion(verdict))
    assert titles(verdict.winners) == winners


def test_a_reference_point_far_out_does_not_make_a_part_of_the_front_look_level():
    def bowls(x):
        return np.column_stack([(x**2).sum(axis=1), ((x - [1, 0]) ** 2).sum(axis=1)])

    problem = sim.Problem(bowls, [-30, -30], [30, 30])
    verdict = verdict_on(8, 60, problem=[problem], variant=["classic", up_to(0.1)])
    smaller, larger = sorted(verdict.rankings["hypervolume"].medians.values())
    assert larger < 1.01 * smaller
    assert re.match("Classic has a clearly larger .*hypervolume than partial", conclusion(verdict))


@pytest.mark.slow
def test_a_reference_point_within_the_front_does_not_reward_its_middle():
    def means(x):
        return np.column_stack([x.mean(axis=1), 1 - x.mean(axis=1)])

    problem = sim.Problem(means, [0] * 40, [1] * 40)
    verdict = verdict_on(8, 150, problem=[problem], variant=["current", up_to(0.66, start=0.34)])
    assert titles(verdict.rankings["hypervolume"].leaders) == ["partial"]
    assert titles(verdict.winners) == ["Current-CD"]
    assert any("cuts into the front" in text for text in caveats(verdict))


def test_far_points_that_nothing_dominates_do_not_stretch_the_box():
    front = np.array([(1, 0, 0.001), (0, 1, 0.001), (0.001, 0.001, 1), (0.3, 0.3, 0.3)])
    box = box_around([front, np.array([(0.0005, 0.0005, 50)])])
    assert box.lows + box.ranges == pytest.approx([1, 1, 1])


def test_places_are_shared_only_by_those_that_do_not_clearly_differ():
    wobble = np.resize([0.6, -0.6], 12)
    scores = {"a": np.zeros(12), "b": 0.5 + wobble, "c": np.ones(12)}
    assert Ranking(scores, False, 0.05).numbers == {"a": 1, "b": 1, "c": 3}


def test_a_worse_front_in_most_seeds_is_no_win_although_it_is_not_proven():
    spoil = changing("hypervolume", lambda value, run: value / 2 if run < 9 else 2 * value)
    verdict = verdict_on(problem=[bent_problem()], spoil=spoil)
    assert "But Classic has a larger hypervolume than Current-CD in 9 of 12" in conclusion(verdict)
    assert verdict.winners == verdict.behind == []


@pytest.mark.slow
def test_a_script_is_not_called_fine_while_a_rule_leads_in_most_seeds(tmp_path):
    def spoil(job, outcome):
        is_worse = (job.spec.variant.name == "script") == (job.index < 6)
        (readings,) = outcome.readings
        return replace(outcome, readings=(readings | {"unevenness": 0.5 if is_worse else 0.3},))

    axes = {"problem": [f"script:{script(tmp_path)}"], "variant": ["script", "current"]}
    advice, claim = advice_sentences(verdict_on(8, 10, spoil, **axes))
    assert "more seeds may" in advice and "lower unevenness than Script in 6 of 8 seeds" in claim


@pytest.mark.slow
def test_igd_plus_objects_and_stands_in_for_a_hypervolume_of_zero():
    f1 = np.linspace(0, 1, 50)
    known = {"front": np.column_stack([f1, 1 - np.sqrt(f1)])}
    spoil = changing("igd_plus", lambda value, _: 3 * value)
    verdict = verdict_on(generation=80, problem=[bent_problem(**known)], spoil=spoil)
    assert "But Classic has a clearly smaller IGD+" in conclusion(verdict) and not verdict.winners

    variants = ["classic", sim.Rule(select=never_climbs)]
    verdict = verdict_on(8, problem=[bent_problem(reference=(-1, -1), **known)], variant=variants)
    assert (verdict.front_measure, titles(verdict.winners)) == ("igd_plus", ["Classic"])
    verdict = verdict_on(8, problem=[bent_problem(reference=(-1, -1))], variant=variants)
    assert "The fronts cannot be compared" in conclusion(verdict) and not verdict.winners


def test_a_run_without_a_front_loses_by_every_measure():
    scarce = bent_problem(constraints=lambda x: np.abs(x[:, 1:] - 0.3).sum(axis=1) - 0.02)
    axes = {"variant": ["classic"], "crossover_probability": [0], "mutation_probability": [0, 0.3]}
    verdict = verdict_on(8, problem=[scarce], **axes)
    frozen, working = verdict.cells
    assert verdict.winners == [working] and verdict.behind == [frozen]
    for ranking in verdict.rankings.values():
        assert ranking.order == [working, frozen] and math.isinf(ranking.medians[frozen])
    assert any("lose by every measure: 8 of" in text for text in caveats(verdict))

    hopeless = verdict_on(8, problem=[bent_problem(constraints=lambda x: 1 + x[:, 0])])
    assert next(caveats(hopeless)).startswith("No run found a feasible point")


def test_a_note_counts_the_runs_that_have_not_reached_the_reference_point():
    spoil = changing("hypervolume", lambda value, run: 0.0 if run < 2 else value)
    assert "In 2 of the 16 runs" in " ".join(
        caveats(verdict_on(8, problem=[bent_problem()], spoil=spoil))
    )
    assert "reference point" not in " ".join(caveats(verdict_on(8, problem=[bent_problem()])))


def test_rounding_noise_is_a_tie():
    def evenly(job, outcome):
        noise = 2e-16 if job.spec.variant.name == "classic" else 0
        readings = {"unevenness": noise, "breaks": 0, "hypervolume": 1e-40 * (1 - 1000 * noise)}
        return replace(outcome, readings=(readings,))

    verdict = verdict_on(8, generation=10, problem=[bent_problem()], spoil=evenly)
    for name in ("unevenness", "hypervolume"):
        lead = verdict.rankings[name].places[0].lead
        assert (lead.wins, lead.losses) == (0, 0)
    assert verdict.rankings["hypervolume"].places[0].score > 0


def test_more_evaluations_are_named_and_prove_no_better_front():
    verdict = verdict_on(8, 50, problem=["zdt1"], variant=["classic"], population=[25, 100])
    assert verdict.rankings["hypervolume"].places[0].lead.is_clear and not verdict.behind
    assert "N=100 had 4 times the evaluations of Classic N=25 (5,100 against 1,275)" in conclusion(
        verdict
    )


def test_a_mating_that_reaches_a_worse_front_is_not_called_better():
    def spoil(job, outcome):
        share = 0.5 if job.spec.algorithm.mating == "random" else 1
        readings = {"unevenness": share, "breaks": 0, "hypervolume": share}
        return replace(outcome, readings=(readings,))

    axes = {"variant": ["classic"], "mating": ["random", "tournament"]}
    verdict = verdict_on(8, generation=10, problem=[bent_problem()], spoil=spoil, **axes)
    assert "Classic tournament has a clearly larger hypervolume than" in answer_texts(verdict)[0]


@pytest.mark.parametrize(("shift", "scale"), [(0, 1), (1e6, 1), (0, 1e20), (1e-22, 1e-25)])
def test_a_hole_hides_no_winner_and_no_shift_or_scale_changes_it(shift, scale):
    problem = line_problem(shift, scale, constraints=lambda x: 0.1 - abs(x[:, 0] - 0.5))
    verdict = verdict_on(problem=[problem])
    assert conclusion(verdict).startswith("Current-CD has a clearly lower unevenness than Classic")
    assert ["break" in caveat for caveat in caveats(verdict)] == [True]
    assert verdict.rankings["hypervolume"].leaders == [verdict.cells[1]]


def test_a_known_hole_does_not_hide_the_gap():
    verdict = verdict_on(problem=["zdt3"], population=[100], generation=250, runs=8)
    assert not verdict.break_hides_gap
    assert verdict.rankings["gap"].places[0].lead.is_clear


@pytest.mark.slow
def test_where_there_is_nothing_to_tell_the_verdict_says_so():
    tnk = verdict_on(20, 100, problem=["pymoo:tnk"], population=[60])
    assert conclusion(tnk).startswith("There is no clear difference in unevenness between")
    assert "too few runs" in conclusion(verdict_on(5, problem=[line_problem()]))
    beaten = verdict_on(6, problem=[line_problem(reference=(-1, -1))])
    remedy, cause = caveats(beaten)
    assert "reference point that they can beat" in remedy and "hypervolume of 0" in cause
