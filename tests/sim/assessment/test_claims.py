import math
import random
from statistics import fmean

import sim
from sim.assessment.claims import Kind
from sim.comparison.comparison import Comparison
from sim.experiments.conclusions import conclusion_of
from sim.experiments.side_questions import answers
from sim.reports.names import lane_titles, titles_of
from tests import reference
from tests.helpers.judging import standing_of
from tests.helpers.lanes import lane_with
from tests.helpers.runs import finish
from tests.helpers.tiers import quick_first
from tests.soak.claims import BARE_WORDS, check_claim, count_sentences, is_clearly_better
from tui.text.lanes import headlines


def runs_again(result):
    """Return, for each setting, its runs at their start."""
    cells = result.report.plan.cells
    seeds = list(dict.fromkeys(row["seed"] for row in result.runs))
    return {
        cell: [sim.Run(sim.Settings(**cell.request() | {"seed": seed})) for seed in seeds]
        for cell in cells
    }


def points_held(run):
    front = set(map(tuple, run.engine.spec.problem.front.sample(10**4).tolist()))
    return len(front & set(map(tuple, run.objectives.tolist()))), len(front)


def runtime_of(run, budget):
    while len(set(points_held(run))) > 1:
        if run.time >= budget * run.settings.population:
            return math.inf
        run.advance_to(run.time + run.settings.offspring)
    return run.evaluations


@quick_first("seed", range(24), count=5)
def test_the_claims_on_runtimes_hold_with_unequal_n_budgets_and_few_runs(seed):
    draw = random.Random(seed)
    budget = draw.choice([4, 15, 60])
    result = sim.runtime(
        problem=draw.choice(["oneminmax", "lotz"]),
        bits=draw.choice([5, 8]),
        population=draw.sample(["1x", "1.5x", "4x", "9x"], draw.choice([1, 2, 2])),
        variant=draw.sample(["classic", "current", "spea2"], draw.choice([1, 2, 3])),
        runs=draw.choice([2, 7, 14]),
        budget=budget,
        seed=seed,
        progress=False,
    )
    times = {
        cell: [runtime_of(run, budget) for run in runs] for cell, runs in runs_again(result).items()
    }
    budgets = {cell: [cell.population * (budget + 1)] for cell in times}
    same_size = [(a, b) for a in times for b in times if a != b and a.population == b.population]

    def is_faster(one, other):
        # A run that took longer than the other was allowed proves nothing.
        limit = min(budgets[one] + budgets[other])
        pairs = zip(times[one], times[other], strict=True)
        known = [pair for pair in pairs if max(pair) < math.inf or min(pair) <= limit]
        ones, others = zip(*known, strict=True) if known else ((), ())
        return is_clearly_better(ones, others, "", "sign", 0.05 / math.comb(len(times), 2))

    (race,) = result.report.races
    for claim in race.conclusion.claims:
        scores = budgets if claim.kind is Kind.MORE_EVALUATIONS else times
        by_seeds = is_faster if claim.test == "sign" else None
        check_claim(claim, titles_of(race.cells), scores, 0.1 / max(len(same_size), 1), by_seeds)
    assert 1 <= count_sentences(result.conclusions[0]) <= 3
    has_some = any(each < math.inf for runs in times.values() for each in runs)
    is_cut_unequally = len({cell.population for cell in times}) > 1 and any(
        math.inf in runs for runs in times.values()
    )
    assert ("had a budget of" in result.conclusions[0]) == (has_some and is_cut_unequally)
    assert len(result.pairs[0]) == len(same_size) / 2


def mean_mei(run, last):
    while run.extremes_time is None:
        run.advance_to(run.time + run.settings.offspring)
    gaps = []
    for _ in range(last * run.settings.population // run.settings.offspring):
        run.advance_to(run.time + run.settings.offspring)
        gaps.append(reference.mei(run.objectives[:, 0].tolist()))
    return fmean(gaps)


@quick_first("seed", range(20), count=4)
def test_the_claims_on_gaps_and_on_points_covered_hold(seed):
    draw = random.Random(seed)
    problem, bits = draw.choice([("oneminmax", 24), ("oneminmax-4", 8), ("ojzj-2", 10)])
    last = draw.choice([3, 12])
    result = sim.sweep(
        problem=problem,
        bits=bits,
        population=draw.sample([5, 8, 16], draw.choice([1, 2])),
        variant=draw.sample(["classic", "current", "spea2"], draw.choice([1, 2])),
        mating=draw.sample(["random", "tournament"], draw.choice([1, 2])),
        windows=(1, last),
        runs=draw.choice([3, 12, 12]),
        seed=seed,
        progress=False,
    )
    scores = {}
    for cell, runs in runs_again(result).items():
        if problem == "oneminmax":
            scores[cell] = [mean_mei(run, last) for run in runs]
        else:
            scores[cell] = [run.advance(last) or points_held(run)[0] for run in runs]
    generations = 1 if problem == "oneminmax" else last + 1
    efforts = {cell: [cell.population * generations] for cell in scores}
    (verdict,) = result.report.verdicts
    claims, further = conclusion_of(verdict)
    side_claims = [claim for answer in answers(verdict) for claim in answer.claims]
    for claim in [*claims, *further, *side_claims]:
        values = efforts if claim.kind is Kind.MORE_EVALUATIONS else scores
        check_claim(
            claim, titles_of(verdict.cells), values, 0.05 / max(math.comb(len(scores), 2), 1)
        )
    assert 1 <= count_sentences(result.conclusions[0]) == len(result.claims[0]) <= 3


@quick_first("seed", range(12), count=3)
def test_a_headline_agrees_with_the_numbers_on_the_screen(seed):
    draw = random.Random(seed)
    problem = ["zdt1", "oneminmax", "dtlz2-5", "zdt3", "dtlz2", "dtlz1"][seed % 6]
    sizes = draw.choice([[20, 20, 20], [12, 12, 30]])
    variants = ["classic", "current", "spea2"]
    lanes = [
        lane_with(problem=problem, variant=variant, population=size, seed=seed)
        for variant, size in zip(variants, sizes, strict=True)
    ]
    comparison = Comparison(lanes)
    step = 100 if problem == "oneminmax" else 12
    for generation in range(step, 16 * step, step):
        finish(comparison.seek(generation * sizes[0]))
        measures = [lane.measures() for lane in comparison.lanes]
        claim = standing_of(comparison)
        texts = headlines(measures, lane_titles(lanes), claim)
        assert not BARE_WORDS.search(" ".join(texts).replace("least evenly", "")), texts
        if claim:
            sign = -1 if claim.measure == "hypervolume" else 1
            shown = [sign * getattr(lane.run, claim.measure) for lane in comparison.lanes]
            holds = max(shown[each] for each in claim.who) < min(shown[e] for e in claim.against)
            assert holds != ("usually" in texts[0]), texts
