"""The NSGA-II's parts, written as plainly as possible in exact arithmetic. All maximise."""

import math
import operator
import statistics
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise, product, takewhile

WHOLE = ("oneminmax", "lotz")


def evaluate(problem, genome):
    name, *numbers = problem.split("-")
    ones = genome.count(True)
    zeros = genome.count(False)
    if problem == "oneminmax-3":
        return zeros, sum(genome[: len(genome) // 2]), sum(genome[len(genome) // 2 :])
    if len(numbers) > (name == "ojzj"):
        length = 2 * len(genome) // int(numbers.pop())
        blocks = [genome[start : start + length] for start in range(0, len(genome), length)]
        return tuple(v for block in blocks for v in evaluate("-".join([name, *numbers]), block))
    if name == "oneminmax":
        return zeros, ones
    if name == "ojzj":
        jump = int(numbers[0])
        return tuple(
            other if 0 < other < jump else jump + own
            for own, other in [(ones, zeros), (zeros, ones)]
        )
    leading_ones = list(takewhile(lambda bit: bit, genome))
    trailing_zeros = list(takewhile(lambda bit: not bit, reversed(genome)))
    return len(leading_ones), len(trailing_zeros)


def front_of(problem, bits):
    points = sorted(
        {evaluate(problem, list(genome)) for genome in product([False, True], repeat=bits)}
    )
    return {points[row] for row in fronts(points)[0]}


def mutation_chance(mutation, flips, bits):
    """Of one particular set of so many flips."""
    if mutation == "one-bit":
        return Fraction(flips == 1, bits)
    strengths = range(1, bits // 2 + 1) if mutation == "heavy-tailed" else [1]
    weights = [a**-1.5 for a in strengths]
    chances = [(a / bits) ** flips * (1 - a / bits) ** (bits - flips) for a in strengths]
    return statistics.fmean(chances, weights)


def dominates(one, other):
    return one != other and all(map(operator.ge, one, other))


def fronts(points):
    """Lists of row numbers, best front first."""
    return [list(front) for front in _fronts(tuple(map(tuple, points)))]


@lru_cache(maxsize=64)
def _fronts(points):
    left, found = list(range(len(points))), []
    while left:
        front = [i for i in left if not any(dominates(points[j], points[i]) for j in left)]
        found.append(front)
        left = [i for i in left if i not in front]
    return found


def ranges(points, front):
    return [max(values) - min(values) for values in zip(*(points[i] for i in front), strict=True)]


def crowding(points, front, extents=None):
    """Row number to distance."""
    return dict(_crowding(tuple(map(tuple, points)), tuple(front), tuple(extents or ())))


@lru_cache(maxsize=256)
def _crowding(points, front, extents):
    if len(front) <= 2:
        return dict.fromkeys(front, math.inf)
    distance = dict.fromkeys(front, Fraction(0))
    for objective, extent in enumerate(extents or ranges(points, front)):
        if extent == 0:
            continue
        order = sorted(front, key=lambda i: (points[i][objective], i))
        distance[order[0]] = distance[order[-1]] = math.inf
        for before, row, after in zip(order, order[1:], order[2:], strict=False):
            distance[row] += Fraction(points[after][objective] - points[before][objective]) / extent
    return distance


def truthful(points, present, extents):
    """Row number to truthful crowding distance."""

    @cache
    def apart(row, other):
        steps = zip(points[row], points[other], extents, strict=True)
        return sum(Fraction(abs(a - b)) / extent for a, b, extent in steps if extent)

    distance = dict.fromkeys(present, 0)
    for objective in range(len(extents)):
        order = sorted(present, key=lambda i: (-points[i][objective], i))
        for place, row in enumerate(order):
            earlier = (apart(*sorted((row, other))) for other in order[:place])
            distance[row] += min(earlier, default=math.inf)
    return distance


def standing(points):
    """Row number to (rank, distance)."""
    return {
        row: (rank, distance)
        for rank, front in enumerate(fronts(points))
        for row, distance in crowding(points, front).items()
    }


def distance_list(points, row, present, scales=None):
    """Squared distances to all the others that are present, rising."""
    # Whole numbers are exact as they are, and far quicker than fractions.
    exact = [[v if isinstance(v, int) else Fraction(v) for v in points[i]] for i in (row, *present)]
    weights = [Fraction(s) ** -2 if s else 0 for s in scales] if scales else [1] * len(exact[0])
    return sorted(
        sum((a - b) ** 2 * weight for a, b, weight in zip(exact[0], point, weights, strict=True))
        for other, point in zip(present, exact[1:], strict=True)
        if other != row
    )


def spea2_fitness(points, population, scales=None):
    """For each row its raw fitness and its k-th distance."""
    rows, k = range(len(points)), math.isqrt(population + 1)
    strength = [sum(dominates(points[i], points[j]) for j in rows) for i in rows]
    raw = [sum(strength[j] for j in rows if dominates(points[j], points[i])) for i in rows]
    return [(raw[i], distance_list(points, i, rows, scales)[k - 1]) for i in rows]


def contributions(points, front):
    """Row number to the area that it alone dominates."""
    costs = {}
    for row in front:
        others = [points[other] for other in front if other != row]
        left = max((p for p in others if p[0] < points[row][0]), default=None)
        right = min((p for p in others if p[0] > points[row][0]), default=None)
        if points[row] in others:
            costs[row] = 0
        elif left is None or right is None:
            costs[row] = math.inf
        else:
            f1, f2 = map(Fraction, points[row])
            costs[row] = (f1 - Fraction(left[0])) * (f2 - Fraction(right[1]))
    return costs


def smallest(scores):
    least = min(scores.values())
    return {row for row, score in scores.items() if score == least}


def spea2_removals(points, scales=None):
    """The rows of which the variant may remove one."""
    rows = range(len(points))
    if len(fronts(points)) == 1:
        return smallest({row: distance_list(points, row, rows, scales) for row in rows})
    fitness = spea2_fitness(points, len(points) - 1, scales)
    return smallest({row: (-raw, kth) for row, (raw, kth) in enumerate(fitness)})


def allowed_removals(points, removed, rule):
    """The rows that may go next, after those in `removed` have gone."""
    whole = next(front for front in reversed(fronts(points)) if set(front) - set(removed))
    present = [row for row in whole if row not in removed]
    extents = ranges(points, whole)
    if rule == "spea2":
        return smallest({row: distance_list(points, row, present, extents) for row in present})
    if rule == "sms-emoa":
        return smallest(contributions(points, present))
    if rule == "truthful":
        return smallest(truthful(points, present, extents))
    has_equals = any(
        len(set(each)) < len(whole) for each in zip(*(points[i] for i in whole), strict=True)
    )
    if rule == "nsga3" or (rule == "shuffled" and has_equals):
        # Their own tests go further.
        return set(present)
    distance = crowding(points, present if rule == "current" else whole, extents)
    return smallest({row: distance[row] for row in present})


def allowed_in_a_run(points, removed, rule):
    """A run's SPEA2 does not go front by front, and takes whole numbers as they are."""
    return spea2_removals(points) if rule == "spea2" else allowed_removals(points, removed, rule)


def check_selection(points, removals, rule):
    """Like `check_removals`, for a selection within a run."""
    if rule == "spea2":
        assert set(removals) <= spea2_removals([tuple(point) for point in points])
    else:
        check_removals(points, removals, rule)


def check_removals(points, removals, rule):
    """Fail unless the rule allows these removals in this order."""
    points, removals = [tuple(point) for point in points], list(removals)
    assert len(set(removals)) == len(removals)
    keep, kept, behind = len(points) - len(removals), 0, set()
    for front in fronts(points):
        if kept >= keep:
            behind.update(front)
        kept += len(front)
    assert set(removals[: len(behind)]) == behind
    for step in range(len(behind), len(removals)):
        assert removals[step] in allowed_removals(points, removals[:step], rule)


def outcome_chances(points, count, rule, removed=()):
    """The exact chance of each set of `count` removals under uniform tie-breaking."""
    if len(removed) == count:
        return {frozenset(removed): Fraction(1)}
    allowed, chances = allowed_removals(points, removed, rule), {}
    for row in allowed:
        for outcome, chance in outcome_chances(points, count, rule, (*removed, row)).items():
            chances[outcome] = chances.get(outcome, 0) + chance / len(allowed)
    return chances


def mei(f1):
    return max((b - a for a, b in pairwise(sorted(set(f1)))), default=0)


def on_the_front(f1, bits):
    return [(u, bits - u) for u in f1]


def epsilon(points, bits):
    def factor(wanted, have):
        return 0 if wanted == 0 else Fraction(wanted, have) if have else math.inf

    def needed(v):
        return min((max(factor(v, a), factor(bits - v, b)) for a, b in points), default=math.inf)

    return max(needed(v) for v in range(bits + 1)) - 1


def hypervolume(points):
    """Unit squares above (−1, −1), counted by their upper right corners."""
    return len({(x, y) for a, b in points for x in range(a + 1) for y in range(b + 1)})


def large_front(genome):
    half = len(genome) // 2
    k, a = sum(genome[:half]), int("".join("01"[bit] for bit in genome[half:]), 2)
    if min(k, half - k) < math.sqrt(len(genome)):
        return 2 * k, 2 * (half - k)
    return 2 * k + Fraction(a, 2**half), 2 * (half - k) + Fraction(2**half - 1 - a, 2**half)


def crossed(chance, one, other, lower, upper, eta):
    """One variable of the first child, as in the published code of the NSGA-II."""
    if chance.random() < 0.5:
        return one
    low, high, draw = min(one, other), max(one, other), chance.random()

    def spread(room):
        alpha = 2 - (1 + 2 * room / (high - low)) ** -(eta + 1)
        return (draw * alpha if draw <= 1 / alpha else 1 / (2 - draw * alpha)) ** (1 / (eta + 1))

    if chance.random() < 0.5:
        return (low + high - spread(low - lower) * (high - low)) / 2
    return (low + high + spread(upper - high) * (high - low)) / 2


def mutated(chance, value, lower, upper, eta):
    draw, below, above = (
        chance.random(),
        (value - lower) / (upper - lower),
        (upper - value) / (upper - lower),
    )
    if draw <= 0.5:
        shift = (2 * draw + (1 - 2 * draw) * (1 - below) ** (eta + 1)) ** (1 / (eta + 1)) - 1
    else:
        shift = 1 - (2 * (1 - draw) + (2 * draw - 1) * (1 - above) ** (eta + 1)) ** (1 / (eta + 1))
    return value + shift * (upper - lower)


def spanning_tree(points):
    """The gaps of the distinct non-dominated points, by Kruskal's algorithm."""
    distinct = sorted(set(points))
    front = [distinct[row] for row in fronts(distinct)[0]] if distinct else []
    rows, extents = range(len(front)), ranges(front, range(len(front)))

    def distance(one, other):
        """The differences are exact, since a range can be tiny beside its values."""
        columns = zip(one, other, extents, strict=True)
        return math.hypot(*((Fraction(v) - Fraction(w)) / Fraction(e) for v, w, e in columns if e))

    pairs = sorted((distance(front[a], front[b]), a, b) for a in rows for b in range(a))
    part, gaps = list(rows), []
    for length, a, b in pairs:
        if part[a] != part[b]:
            part = [part[a] if each == part[b] else each for each in part]
            gaps.append(length)
    return gaps


def evenness(points):
    """Unevenness, or None, and the number of breaks."""
    gaps = spanning_tree(points)
    if len(gaps) < 2:
        return None, 0
    others = [gap for gap in gaps if round(gap / statistics.median_low(gaps), 9) <= 5]
    return statistics.pstdev(others) / statistics.mean(others), len(gaps) - len(others)
