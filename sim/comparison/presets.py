"""Named set-ups."""

from typing import Any, NamedTuple

from sim.comparison.lineup import Lineup, parse_lane
from sim.resolving import DEFAULT_PROBLEM, find_problem, resolve
from sim.variants import PAPER_VARIANTS, SCRIPT


def _given(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


class Preset(NamedTuple):
    title: str
    problem: str = DEFAULT_PROBLEM
    # None for the problem's default.
    bits: int | None = None
    population: int | None = None
    # As `--lane` takes them. Without any, the preset is about sizes, and suits all variants.
    lanes: tuple[str, ...] = ()
    what_to_watch: str = ""
    # Of all lanes, where the problem's default will not do.
    mating: str | None = None
    mutation: str | None = None

    def settings_on(self, problem: object) -> dict[str, Any]:
        """The user may have put another problem in its place."""
        settings = {"bits": self.bits, "population": self.population, "mating": self.mating}
        if find_problem(problem).definition.problem.bits:
            return _given(settings | {"mutation": self.mutation})
        return _given(settings)

    def lineup(self, seed: int, variants: tuple[str, ...] = PAPER_VARIANTS) -> Lineup:
        shared = resolve({"problem": self.problem, "seed": seed}, self.settings_on(self.problem))
        # A script's algorithm belongs to its problem. The classic variant is nearest to it.
        usable = dict.fromkeys("classic" if each == SCRIPT else each for each in variants)
        return tuple(parse_lane(text, shared) for text in self.lanes or usable)


PRESETS = {
    "default": Preset(
        "Default: the three variants of Zheng and Doerr's paper", lanes=PAPER_VARIANTS
    ),
    "larger-n": Preset(
        "Does a larger N help? (m answers)",
        lanes=("classic", "classic,N=52", "classic,N=78", "current"),
    ),
    "mating": Preset(
        "Fair or tournament mating? (m answers)",
        lanes=("classic", "classic,mating=tournament", "current", "current,mating=tournament"),
    ),
    "all-five": Preset(
        "The paper's three and two rivals", lanes=(*PAPER_VARIANTS, "spea2", "sms-emoa")
    ),
    "paper-301": Preset("The paper's size: n=601 N=301", bits=601, population=301),
    "paper-151": Preset("The paper's size: n=601 N=151", bits=601, population=151),
    "paper-76": Preset("The paper's size: n=601 N=76", bits=601, population=76),
    "lotz": Preset("A front to climb to: LOTZ, n=33 N=12", "lotz", 33, 12),
    "zdt1": Preset("Real variables: ZDT1, N=100", "zdt1"),
    "dtlz2": Preset(
        "Three objectives: DTLZ2, N=91", "dtlz2", lanes=("classic", "current", "spea2")
    ),
    "jump": Preset(
        "A jump to the ends of the front: OJZJ-3, n=14",
        "ojzj-3",
        bits=14,
        lanes=PAPER_VARIANTS,
        what_to_watch=(
            "Watch the two ends, marked as missing: the middle of the front fills at once, but "
            "each end waits for a mutation that flips three bits together."
        ),
    ),
    "valley": Preset(
        "Across the valley: heavy tails, or crossover",
        "ojzj-4",
        bits=14,
        lanes=("classic", "classic,mutation=heavy-tailed", "classic,crossover=uniform"),
        what_to_watch=(
            "Watch the two ends, marked as missing: each is four bits away, and heavy tails and "
            "crossover mostly get there long before plain mutation does."
        ),
    ),
    "truthful": Preset(
        "A crowding distance that still works in three objectives",
        "dtlz2",
        lanes=("classic", "current", "truthful"),
        what_to_watch=(
            "Watch the clumps and holes: measuring again hardly helps in three objectives, while "
            "the truthful distance spreads the points evenly."
        ),
    ),
    "ties": Preset(
        "What the order of ties does at N = 1.5x: n=100 N=152",
        bits=100,
        population=152,
        lanes=("classic", "shuffled", "balanced"),
        mating="tournament",
        mutation="bit-wise",
        what_to_watch=(
            "Watch the holes: there is room for every point, and only the order of ties differs. "
            "Classic mostly lacks about five points, Shuffled about one, and Balanced none."
        ),
    ),
    "four-objectives": Preset(
        "Four objectives, where the cure stops",
        "oneminmax-4",
        lanes=("classic", "current", "spea2"),
        what_to_watch=(
            "Watch the missing points: with room for the front four times over, both crowding "
            "rules keep losing some, while SPEA2 finds them all and keeps them."
        ),
    ),
    "large-front": Preset("The paper's closing conjecture: LargeFront", "large-front"),
    "cover": Preset("Room for every trade-off: n=31 N=128", bits=31, population=128),
}
