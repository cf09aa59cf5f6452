"""Holding verdicts on drawn problems against measures that are worked out here."""

import itertools
import math
import random
from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import fmean

import moocore
import numpy as np
import pytest
from scipy.stats import binomtest

import sim
from sim.assessment.joint_front import box_around
from sim.assessment.window import Window
from sim.experiments.conclusions import conclusion_of
from sim.experiments.measuring import measure
from sim.experiments.plans import Plan
from sim.experiments.side_questions import answers
from sim.experiments.summary import Summary
from sim.experiments.verdict import verdicts
from sim.reports.names import titles_of
from sim.reports.verdict import conclusion, verdict_fields, verdict_lines
from tests import reference
from tests.helpers.lanes import lane_with, run_of
from tests.soak.claims import check_claim, count_sentences

RUNS = 9


@dataclass
class Shape:
    """A problem like DTLZ2, in costs whose best front lies in the unit cube."""

    objectives: int
    # The front is where the costs have this norm of 1.
    norm: float
    distance_variables: int
    steepness: float
    has_pieces: bool
    # The feasible points lie so near to the front; None for no constraint.
    slack: float | None

    def costs(self, x):
        shares = x[:, : self.objectives - 1]
        if self.has_pieces:
            first = np.where(shares[:, 0] < 0.5, 0.6 * shares[:, 0], 0.4 + 0.6 * shares[:, 0])
            shares = np.column_stack([first, shares[:, 1:]])
        ones = np.ones((len(x), 1))
        weights = np.cumprod(np.hstack([ones, 1 - shares]), axis=1) * np.hstack([shares, ones])
        return (1 + self.steepness * self.distance(x))[:, None] * weights ** (1 / self.norm)

    def distance(self, x):
        return np.abs(x[:, self.objectives - 1 :] - 0.3).mean(axis=1)

    def true_front(self):
        shares = np.random.default_rng(0).random((300, self.objectives - 1))
        return self.costs(np.hstack([shares, np.full((300, self.distance_variables), 0.3)]))


def evenly(points, keep):
    """Return the rows of a choice that is even, whatever dominates what."""
    scaled = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    chosen = [int(scaled[:, 0].argmin())]
    while len(chosen) < keep:
        distances = np.linalg.norm(scaled[:, None] - scaled[chosen], axis=2).min(axis=1)
        distances[chosen] = -1
        chosen.append(int(distances.argmax()))
    return np.array(chosen)


def keeps_to_a_corner(points, ranks, keep, rng):
    inside = np.argsort(points[:, 0], kind="stable")[: keep + keep // 3]
    return inside[sim.select(points[inside], keep, rule="spea2", maximise=False)]


def never_climbs(points, ranks, keep, rng):
    return evenly(points, keep)


def shuns_the_best(points, ranks, keep, rng):
    others = np.argsort(-ranks, kind="stable")[: keep + keep // 2]
    return others[evenly(points[others], keep)]


CHEATS = [sim.Rule(select=each) for each in (keeps_to_a_corner, never_climbs, shuns_the_best)]


def draw_case(rng):
    """Return a shape, the problem that shows it badly scaled, and the way back to its costs."""
    shape = Shape(
        objectives=rng.choice([2, 2, 2, 3, 3, 4, 5, 6, 8, 9, 10]),
        norm=rng.choice([0.5, 1, 2]),
        distance_variables=rng.choice([1, 3, 8]),
        steepness=rng.choice([1, 10, 300]),
        has_pieces=rng.random() < 0.3,
        slack=rng.choice([None, None, 0.2, 0.05]),
    )
    count = shape.objectives
    spread = rng.choice([0, 0, 3, 12])
    scales = np.array([10.0 ** rng.uniform(-spread, spread) for _ in range(count)])
    scales *= [rng.choice([1, 1, -1]) for _ in range(count)]
    shifts = scales * rng.choice([0, 0, -1, 1000])
    variables = count - 1 + shape.distance_variables
    problem = sim.Problem(
        lambda x: shape.costs(x) * scales + shifts,
        np.zeros(variables),
        np.ones(variables),
        names=[f"f{number}" for number in range(count)],
        maximise=(scales < 0).tolist(),
        constraints=shape.slack and (lambda x: shape.distance(x) - shape.slack),
        front=shape.true_front() * scales + shifts if rng.random() < 0.5 else None,
    )
    return shape, problem, lambda objectives: (objectives - shifts) / scales


def draw_plan(rng, problem):
    variants = rng.sample(["classic", "current", "spea2"], rng.choice([1, 2]))
    variants += rng.sample(CHEATS, rng.choice([1, 1, 3 - len(variants)]))
    population = rng.choice([8, 12, 16])
    cells = [lane_with(problem=problem, variant=each, population=population) for each in variants]
    if rng.random() < 0.3:
        cells[0] = lane_with(problem=problem, variant=variants[0], population=population // 2)
    last = rng.choice([2, 8, 25])
    plan = Plan(
        name="sweep",
        cells=tuple(cell.without_seed() for cell in cells),
        windows=(Window(max(last - 4, 1), last),),
        runs=rng.choice([RUNS, RUNS, RUNS, 4]),
        seed=rng.randrange(10**6),
    )
    return replace(plan, references={problem: run_of(next(plan.jobs()).spec).reference})


def igd_plus(costs, true_front):
    if len(costs) == 0 or len(true_front) == 0:
        return math.inf
    shortfalls = np.maximum(costs[None] - true_front[:, None], 0)
    distance = np.linalg.norm(shortfalls, axis=2).min(axis=1).mean()
    # The manual's page on judging counts this as rounding noise.
    return 0.0 if distance < 1e-12 * np.abs(true_front).max() else distance


def is_clearly_larger(ones, others, significance):
    wins = int((ones > others).sum())
    losses = int((ones < others).sum())
    return wins > losses and binomtest(wins, wins + losses).pvalue <= significance


def costs_of_front(run, problem):
    costs = run.objectives[run.violations == 0] * -problem.signs
    return np.unique(moocore.filter_dominated(costs), axis=0) if len(costs) else costs


def widest_gap(costs):
    gaps = reference.spanning_tree(list(map(tuple, (-costs).tolist())))
    return max(gaps, default=0)


def scores_of(run, plan, problem):
    """Take the run through the window, and measure it."""
    gaps = []
    for generation in plan.windows[0].generations:
        run.advance(generation - run.generation)
        gaps.append(float(f"{widest_gap(costs_of_front(run, problem)):.4g}"))
    costs = costs_of_front(run, problem)
    if len(costs) == 0:
        worst = {"hypervolume": -math.inf, "relative_hypervolume": costs}
        return dict.fromkeys(["gap", "unevenness", "igd_plus"], math.inf) | worst
    unevenness, _ = reference.evenness(list(map(tuple, (-costs).tolist())))
    corner = np.multiply(problem.reference or plan.references[problem], -problem.signs)
    return {
        "gap": fmean(filter(None, gaps)) if any(gaps) else math.inf,
        "unevenness": math.inf if unevenness is None else unevenness,
        "igd_plus": igd_plus(costs, problem.known_front * -problem.signs),
        "hypervolume": moocore.hypervolume(costs, ref=corner),
        "relative_hypervolume": costs,
    }


def check_claims(verdict, scores):
    fronts = scores["relative_hypervolume"]
    if box := box_around([front for runs in fronts.values() for front in runs]):
        corner = np.ones(len(box.lows))
        scores["relative_hypervolume"] = {
            cell: [
                moocore.hypervolume(box.scaled(each) / 1.1, ref=corner) if len(each) else -math.inf
                for each in runs
            ]
            for cell, runs in fronts.items()
        }
    last = verdict.window.last
    scores["evaluations"] = {cell: [cell.population * (last + 1)] for cell in verdict.cells}
    claims, further = conclusion_of(verdict)
    assert 1 <= len(claims) == count_sentences(conclusion(verdict)) <= 3
    significance = 0.05 / max(math.comb(len(verdict.cells), 2), 1)
    for claim in [*claims, *further, *(c for answer in answers(verdict) for c in answer.claims)]:
        values = scores[claim.measure]
        is_estimate = claim.measure in verdict.rankings and any(
            verdict.is_approximate(cell, claim.measure) for cell in verdict.cells
        )
        # The product shortens a gap across a hole of a known front, which is not repeated here.
        if is_estimate or (claim.measure == "gap" and verdict.problem.front.holes):
            values = {cell: verdict.scores(cell, claim.measure) for cell in verdict.cells}
        if is_estimate:
            for cell, estimates in values.items():
                size = max(map(abs, filter(math.isfinite, estimates)), default=0)
                assert estimates == pytest.approx(scores[claim.measure][cell], abs=0.05 * size)
        check_claim(claim, titles_of(verdict.cells), values, significance)


def check_verdict(seed):
    """Return the verdict, after checking its claims, and that no winner is clearly behind."""
    rng = random.Random(seed)
    shape, problem, to_costs = draw_case(rng)
    plan = draw_plan(rng, problem)
    summary = Summary(plan)
    fronts = {cell: [] for cell in plan.cells}
    scores = defaultdict(lambda: defaultdict(list))
    for job in plan.jobs():
        summary.add(job, measure(job))
        run = run_of(job.spec)
        for name, value in scores_of(run, plan, problem).items():
            scores[name][job.cell].append(value)
        fronts[job.cell].append(to_costs(run.objectives[run.violations == 0]))
    assert not summary.failures, summary.failures
    (verdict,) = verdicts(summary)
    text = "\n".join(verdict_lines(verdict))
    assert len(verdict_fields([verdict])["winners"][0]) == len(verdict.winners)
    check_claims(verdict, scores)

    # The point lies just beyond all that was found, or beyond the true front.
    true_front = shape.true_front()
    found = [
        moocore.filter_dominated(each) for each in itertools.chain(*fronts.values()) if len(each)
    ]
    corner = 1.1 * np.vstack([true_front, *found]).max(axis=0)
    volumes = {
        cell: np.array([moocore.hypervolume(each, ref=corner) if len(each) else 0 for each in runs])
        for cell, runs in fronts.items()
    }
    distances = {
        cell: np.array([igd_plus(each, true_front) for each in runs])
        for cell, runs in fronts.items()
    }
    significance = 0.05 / math.comb(len(plan.cells), 2)
    for winner, other in itertools.product(verdict.winners, plan.cells):
        has_less_volume = is_clearly_larger(volumes[other], volumes[winner], significance)
        is_farther = is_clearly_larger(distances[winner], distances[other], significance)
        assert not (has_less_volume and is_farther), f"seed {seed}: {shape}\n{text}"
    return verdict
