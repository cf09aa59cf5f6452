"""The words on the screen. The palette shows each one's first sentence, and help all of it."""

from sim.setting_table import SETTINGS
from sim.user_code.names import NEW_PROBLEM_COMMAND, NEW_RULE_COMMAND
from sim.variants import VARIANTS
from tui.text.selection.gaps import WHY_THE_BOUND_HOLDS

Topics = dict[str, str]

OWN_RULE = "Your own rule"
OWN_PROBLEM = "Your own problem"

WORDS: Topics = {
    "Pareto front": (
        "The best trade-offs: solutions that no other beats in every score. A solution is called "
        "an individual, and its scores are called objectives. A population of N individuals cannot "
        "hold the whole front, so it should spread evenly over it."
    ),
    "NSGA-II": (
        "The Non-dominated Sorting Genetic Algorithm II, which breeds a population towards the "
        "front. In each generation it makes changed copies of its individuals, called offspring, "
        "and keeps the N best and least crowded of all."
    ),
    "The paper": (
        "Approximation Guarantees for the NSGA-II, by Weijie Zheng and Benjamin Doerr. It shows "
        "why the classic NSGA-II leaves gaps, and proves two cures."
    ),
    "Lane": (
        "One variant of the algorithm with its own population. Lanes run side by side, with equal "
        "numbers of evaluations. Keys such as w and s are about the chosen lane, which ▸ marks. "
        "Tab or a number chooses another."
    ),
    "Generation": (
        "N evaluations: so many offspring are made and scored. A lane that makes one offspring at "
        "a time needs N iterations for it."
    ),
    "Pool": (
        "The parents and their offspring together, just before a selection. The selection removes "
        "individuals from it until N are left."
    ),
    "Dominated": (
        "Beaten by another individual, which is better in one score and no worse in any. Those "
        "that nobody dominates are called non-dominated."
    ),
    "Rank": (
        "The number of an individual's front, where 1 is the best. Front 1 is those that nobody "
        "dominates, front 2 those that only front 1 dominates, and so on. Whole fronts stay while "
        "they fit, and the first that does not fit is cut."
    ),
    "Crowding distance (CD)": (
        "How much room an individual has between its two neighbours. It is their distance as a "
        "share of the whole range, added over all scores. The outermost lack a neighbour, and get "
        "infinity (inf), so they stay. When a front is cut, those with the least room go. Select a "
        "row of the table to see its sum."
    ),
    "Widest gap (MEI)": (
        "The maximal empty interval: the widest gap between neighbours on the front. Smaller is "
        "better. On OneMinMax and LOTZ it is measured in f1, and counts once a lane has spread to "
        "both extremes, f1 = 0 and f1 = n. Typically is its median since then, shown after 30 "
        "generations."
    ),
    "The ideal": (
        "The least widest gap that N individuals could have. With one at each end, they cut the n "
        "steps of the front into N − 1 gaps. So the widest is at least n/(N − 1), rounded up."
    ),
    "The bound": (
        "The gap that the two cures provably get below and stay below: 2n/(N − 3). It is at least "
        "1, and is proven for current-CD and steady-state on OneMinMax, with N of 4 or more and "
        "fair or random mating. With tournaments it is only proven that they stay below it. A "
        "gap above it is shaded, also in lanes to which nothing is promised. Each lane is held "
        "against the bound of its own N."
    ),
    "Why the bound holds": (
        f"The cures never open a gap above it, and wider gaps shrink. {WHY_THE_BOUND_HOLDS} "
        "Classic goes by stale distances, so it can remove one that is past that limit. A gap that "
        "is already wider shrinks whenever an offspring is born just inside it, since no removal "
        "can undo that. Press s and then b to see the proof on a lane's own pool."
    ),
    "Stale and true distance": (
        "A stale distance was measured before the latest removals, and a true one after them. "
        "Classic goes by stale ones."
    ),
    "The limit": (
        "4/(N − 3): the smallest crowding distance in a pool on OneMinMax is never larger. The "
        "proof of the bound rests on it."
    ),
    "No archive": (
        "The NSGA-II remembers nothing but its population, and what it removes is gone. So a later "
        "population can be worse than an earlier one, and running longer does not close the gaps."
    ),
    **{variant.title: variant.explanation for variant in VARIANTS.values()},
    "OneMinMax": (
        "The paper's toy problem: f1 counts the zeros of n bits, and f2 the ones. Higher scores "
        "are better. Every string is a trade-off, so the front has n + 1 points."
    ),
    "LOTZ": (
        "Leading Ones, Trailing Zeros: a toy problem that counts these two in n bits. Higher "
        "scores are better. Most strings are dominated, so the lanes first climb to the front."
    ),
    "LargeFront": (
        "A problem on bits with an exponentially large front. Higher scores are better. The paper "
        "names it in its closing conjecture."
    ),
    "ZDT": (
        "Test problems with real variables and two scores, by Zitzler, Deb and Thiele. Lower "
        "scores are better. Their gaps are measured with both scores scaled to a range of 1."
    ),
    "DTLZ": (
        "Test problems with three or more scores, by Deb, Thiele, Laumanns and Zitzler. Lower "
        "scores are better. --problem dtlz2-5 gives five scores, and so on."
    ),
    "OJZJ": (
        "OneJumpZeroJump: like OneMinMax, but the two ends of the front lie beyond a valley. To "
        "get there, K bits must change at once. --problem ojzj-K chooses K."
    ),
    "OneMinMax-4": (
        "OneMinMax with four scores: the zeros and the ones of each half of the string. Every "
        "string is a trade-off. --problem oneminmax-M gives M scores. LOTZ-4 and OJZJ-2-4 cut "
        "their strings in the same way. OneMinMax-3 counts all zeros, and the ones of each half."
    ),
    "Points covered": (
        "How many points of the true front the population holds. nsga-lab experiment runtime "
        "counts the evaluations until it holds them all."
    ),
    "Three or more objectives": (
        "DTLZ2 has three, and your own problem may have up to ten. "
        "There the gaps are the shortest links that join all non-dominated points. Crowding "
        "distance looks at each objective alone, so measuring it again helps little. Truthful, "
        "SPEA2 and NSGA-III see all at once, and spread evenly. h and y choose the objectives in "
        "view."
    ),
    OWN_RULE: (
        f"In a shell, `{NEW_RULE_COMMAND}` writes a short rule to edit. It also prints the command "
        "that runs it beside ours. A rule gives each point a score, and the lowest score goes."
    ),
    OWN_PROBLEM: (
        f"In a shell, `{NEW_PROBLEM_COMMAND}` writes a short problem to edit. It also prints the "
        "command that opens it here. If you have a pymoo script, use `nsga-lab --script FILE.py`."
    ),
    "Mating": SETTINGS["mating"].help,
    "Mutation": (
        "The random change that makes an offspring differ from its parent. One-bit flips one bit. "
        "Bit-wise flips each bit with probability 1/n. Heavy-tailed first draws a number a, mostly "
        "a small one, and flips each bit with probability a/n. Real variables get a polynomial "
        "mutation, each with the probability that the mutation rate gives."
    ),
    "Crossover": (
        "Two parents swap some of their bits, and then both children are mutated. Uniform swaps "
        "each bit with probability 1/2, and one-point all behind a random place. The guarantee is "
        "proven without crossover only."
    ),
    "SBX": (
        "Simulated binary crossover, which mixes the real variables of two parents. The crossover "
        "rate is the probability that a pair is mixed."
    ),
    "η (eta)": (
        "How near offspring stay to their parents: the larger, the nearer. Crossover and "
        "mutation each have their own."
    ),
    "Seed": "The number that fixes all chance, so that a run can be repeated exactly.",
    "Unevenness": (
        "How much a lane's gaps differ from each other, where 0 is perfectly even. It is the "
        "standard deviation of the gaps, divided by their mean. Breaks are left out."
    ),
    "Break": (
        "A gap of more than 5 times the median gap, marked ~. It is a hole in the true front, or a "
        "part that the lane has not found."
    ),
    "Hypervolume (HV)": (
        "The area or volume that a population dominates; larger is better. It is measured from a "
        "reference point that is worse than all good solutions."
    ),
    "Relative hypervolume": (
        "The share that a run dominates of the box around the best points of all runs. A verdict "
        "goes by it where the problem has no reference point of its own."
    ),
    "Verdict, and the sign test": (
        "Lanes are compared seed by seed, and a lead is clear if it holds in too many seeds to be "
        "luck. First comes who reaches the better front, and then who spreads more evenly. Lanes "
        "that no clear lead divides share a place, though they may still differ."
    ),
    "The triangle": (
        "A front of three objectives, seen along their diagonal. A point near a corner is bad in "
        "that corner's objective, and good in the other two."
    ),
    "ε (epsilon)": "The share by which scores would have to grow to cover the whole front.",
    "IGD+": (
        "For each point of the true front: how far the nearest individual falls short of it, "
        "counting only the objectives in which that is worse. IGD+ is the mean of these, and "
        "smaller is better."
    ),
    "Spread Δ (delta)": (
        "It is 0 for even steps from one end of the true front to the other, and else larger."
    ),
    "Speed": (
        "Until you set it, play is quick while the lanes spread, and slow while they climb to the "
        "front and once there are gaps to watch."
    ),
}


def first_sentence(text: str) -> str:
    sentence, stop, _ = text.partition(". ")
    return sentence + stop.rstrip()
