"""Drawing a valid command line from all that the app offers."""

import re
import shutil
from pathlib import Path

from sim.comparison.presets import PRESETS
from sim.platforms import IS_WINDOWS
from sim.problems import PROBLEMS
from sim.selection.scenarios import SCENARIOS
from sim.variants import PAPER_VARIANTS, VARIANTS
from tests.helpers.lanes import MATINGS, MUTATIONS, run_of
from tests.helpers.manual import DOCS, python_examples
from tui.options.app import LaunchOptions
from tui.playback.scene import OPENINGS, VIEWS

HERE = Path(__file__).parent
# Names that Textual would take for markup, and a terminal for a command.
# Windows allows no control character in a name.
AWKWARD_RULES = ["rule[k=-1].py", "red[31m rule.py" if IS_WINDOWS else "red\x1b[31m rule.py"]
RULES = ["mine.py", "crowding.py", "crowding.py:stale", "niches.py", "shuffled.py", *AWKWARD_RULES]
AWKWARD_PROBLEMS = (
    "markup failing scarce infeasible one_point constant far_away knapsack five flat_of_three"
)
USERS_PROBLEMS = [
    "beam.py",
    "power.py",
    "pymoo:tnk",
    *(f"problems.py:{name}" for name in AWKWARD_PROBLEMS.split()),
]
OTHER_MEMBERS = ["ojzj-5", "oneminmax-2", "oneminmax-6", "dtlz1-2", "dtlz7-2", "dtlz2-6"]
SCRIPT_KINDS = ["reals", "integers", "bits", "permutation", "mixed", "objects", "moead", "nsga3"]
# Only running the user's code can show these.
RIGHTFUL_REFUSAL = re.compile("sets its own N|the function gave NaN or infinity")
LOOKS = {
    "choose": [1, 2, 3],
    "select": ["1", "2", "9"],
    "zoom": [1, 3, 30],
    "centre": [0.5, -1e300],
    "axes": ["2,1", "1,3"],
    "table": [True],
    "sort": ["f2", "new"],
    "measure": ["gap", "hypervolume"],
    "step": ["birth", "fronts:2", "distances:1", "removal:99", "update", "result"],
    "side": ["1", "2", "both"],
    "removals": ["gap", "all"],
    "ask": [True],
}
POPULATIONS = [2, 3, 4, 5, 7, 10, 12, 26, 52]


def write_users_files(folder):
    sources = [DOCS / "beam.py", DOCS / "power.py", *DOCS.glob("rules/*.py")]
    for source in [*sources, HERE / "problems.py", HERE.parent / "helpers" / "pymoo_script.py"]:
        shutil.copy(source, folder)
    for name in ["mine.py", *AWKWARD_RULES]:
        (folder / name).write_text(python_examples("guides/own-rule.md")[0])


def draw_launch(rng):
    """Return the options, without those that keep their default, and what they open."""
    options = draw_problem(rng)
    while True:
        drawn = options | draw_lanes(rng, "script" in options) | draw_start(rng)
        try:
            launch = LaunchOptions(**drawn).launch(tour=rng.random() < 0.05)
        except ValueError:
            continue
        if can_start(launch.lanes):
            return drawn, launch


def can_start(lanes):
    try:
        for lane in lanes:
            run_of(lane)
    except ValueError as error:
        if not RIGHTFUL_REFUSAL.search(str(error)):
            raise
        return False
    return True


def draw_problem(rng):
    kind = rng.choices(["paper", "preset", "built-in", "file", "script"], [3, 1, 2, 3, 1])[0]
    if kind == "paper":
        return {"bits": rng.choice([2, 3, 8, 21, 64, 101, 101])}
    if kind == "preset":
        return {"preset": rng.choice(list(PRESETS))}
    if kind == "script":
        return {"script": "pymoo_script.py", "script_args": rng.choice(SCRIPT_KINDS)}
    built_in = [*PROBLEMS, *OTHER_MEMBERS]
    return {"problem": rng.choice(built_in if kind == "built-in" else USERS_PROBLEMS)}


def draw_lanes(rng, has_script):
    options = {"seed": rng.randrange(1000)}
    if rng.random() < 0.8:
        options["population"] = rng.choice(POPULATIONS)
    if rng.random() < 0.2:
        options["mating"] = rng.choice(MATINGS)
    if rng.random() < 0.8:
        variants = [*VARIANTS, *PAPER_VARIANTS]
        if rng.random() < 0.4:
            variants += RULES
        if has_script:
            variants += ["script"] * 5
        count = rng.choice([1, 2, 2, 3, 4, 6])
        population = options.get("population", 12)
        options["lane"] = [draw_lane(rng, variants, population) for _ in range(count)]
    return options


def draw_lane(rng, variants, population):
    variant = rng.choice(variants)
    fields = {}
    if rng.random() < 0.35:
        population = fields["N"] = rng.choice(POPULATIONS)
    if rng.random() < 0.45 and variant != "steady":
        fields["offspring"] = rng.choice([1, 2, population - 1, population, population])
    if rng.random() < 0.15:
        fields["mating"] = rng.choice(MATINGS)
    if rng.random() < 0.1:
        fields["mutation"] = rng.choice(MUTATIONS)
    if rng.random() < 0.1:
        fields["crossover"] = rng.choice(["uniform", "one-point"])
    if rng.random() < 0.1:
        fields["seed"] = rng.randrange(3)
    return ",".join([variant, *(f"{name}={value}" for name, value in fields.items())])


def draw_start(rng):
    options = {
        "at": rng.choice(["0", "0+1", "3", "40", "40+1", "400"]),
        "paused": rng.random() < 0.7,
    }
    if rng.random() < 0.3:
        options["view"] = rng.choice(VIEWS)
    if rng.random() < 0.05:
        options["scenario"] = rng.choice(SCENARIOS)
    if rng.random() < 0.3:
        options["open"] = rng.choice(OPENINGS)
    # What does not suit the screen is refused, and then all is drawn again.
    for name, values in LOOKS.items():
        if rng.random() < 0.1:
            options[name] = rng.choice(values)
    return options
