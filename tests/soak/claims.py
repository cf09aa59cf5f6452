"""Holding each claim against scores that were worked out elsewhere, and against its sentence."""

import itertools
import math
import re
from statistics import median_low

import pytest
from scipy.stats import binomtest, mannwhitneyu

from sim.assessment.claims import Kind
from sim.reports.sentences import quantity, sentence

LARGER_IS_BETTER = ("hypervolume", "relative_hypervolume", "covered")
BARE_WORDS = re.compile(r"\b(best|worst|most|least(?! \d)|level)\b")


def count_sentences(text):
    return len(re.findall(r"[.?!](?: |$)", text))


def wins_and_losses(ones, others, measure):
    sign = -1 if measure in LARGER_IS_BETTER else 1
    pairs = [(a, b) for a, b in zip(ones, others, strict=True) if not is_tie(a, b, measure)]
    wins = sum(sign * a < sign * b for a, b in pairs)
    return wins, len(pairs) - wins


def is_tie(one, other, measure):
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-12 * (measure == "unevenness"))


def is_clearly_better(ones, others, measure, test, significance):
    if test == "sign":
        wins, losses = wins_and_losses(ones, others, measure)
        return wins > losses and binomtest(wins, wins + losses).pvalue <= significance
    found = mannwhitneyu(ones, others)
    return found.statistic < len(ones) * len(others) / 2 and found.pvalue <= significance


def check_claim(claim, titles, scores, significance, is_better=None):
    """`scores` has each setting's values by the claim's measure, seed by seed."""
    text = sentence(claim, titles)
    assert count_sentences(text) == 1 and not BARE_WORDS.search(text), text
    assert quantity(claim.measure) in text or "evaluations" in text, text
    if claim.kind is Kind.MORE_EVALUATIONS:
        (many,), (few,) = (scores[cell] for cell in (*claim.who, *claim.against))
        assert many > few and f"({many:,} against {few:,})" in text
        return
    if claim.kind is Kind.UNMEASURED:
        assert all(median_low(scores[cell]) in (0, math.inf, -math.inf) for cell in claim.who), text
        return

    def is_clear(one, other):
        if is_better:
            return is_better(one, other)
        return is_clearly_better(
            scores[one], scores[other], claim.measure, claim.test, significance
        )

    for cell, value in claim.values.items():
        assert value == pytest.approx(median_low(scores[cell]), rel=1e-3, abs=1e-9), text
    pairs = list(itertools.product(claim.who, claim.against))
    if claim.kind is Kind.AHEAD:
        assert pairs and all(is_clear(*pair) for pair in pairs), text
    elif claim.kind is Kind.LEANING:
        ((one, other),) = pairs
        wins, losses = wins_and_losses(scores[one], scores[other], claim.measure)
        assert wins == claim.wins > losses and not is_clear(one, other), text
    else:
        rivals = itertools.permutations(claim.who, 2)
        if claim.test != "sign":
            rivals = [(a, b) for a, b in rivals if a.population == b.population]
        assert not any(is_clear(*pair) for pair in rivals), text
