"""The variants of the NSGA-II."""

from typing import Any, NamedTuple

# The removal rules. Those that the kernel has stand in the order of its codes.
KERNEL_RULES = ("classic", "current", "spea2", "sms-emoa")
RULES = (*KERNEL_RULES, "shuffled", "balanced", "truthful", "nsga3")
CROWDING_RULES = ("classic", "current")
# The variant, the rule, the mating and the mutation that a user's script brings along.
SCRIPT = "script"
# The rule of a variant that a user has written.
USER_RULE = "user"


class Variant(NamedTuple):
    """A removal rule, with the number of offspring that goes with it."""

    # As `Settings` takes it: a name, FILE.py[:NAME] or a `sim.Rule`.
    name: Any
    title: str
    rule: str
    summary: str
    explanation: str
    # The title and the summary where room is short, if they have shorter forms.
    short_title: str = ""
    short_summary: str = ""
    # The main loop in `sim.kernel.loops` for one offspring at a time, if that is the default.
    steady_loop: str | None = None
    # What an evaluation costs in the kernel, compared with the classic variant.
    cost: int = 1
    # In place of the problem's.
    default_mating: str | None = None
    # Whether it has no population of a fixed size, and so only serves in a race to the front.
    is_baseline: bool = False
    # For a user's rule, a key of `_USER_RULE_SUMMARIES`.
    user_form: str | None = None
    # What its file calls it.
    user_variable: str = ""

    @property
    def label(self) -> str:
        """The text that stands for it in files."""
        return self.name if isinstance(self.name, str) else self.title

    @property
    def brief_title(self) -> str:
        return self.short_title or self.title

    @property
    def needs_one_offspring(self) -> bool:
        """Whether it differs from another variant in nothing but its one offspring."""
        return self.steady_loop is not None and self.rule in CROWDING_RULES


_BUILT_IN = (
    Variant(
        name="classic",
        title="Classic",
        rule="classic",
        summary="measures crowding once",
        short_summary="measures once",
        explanation=(
            "Makes N offspring, measures the crowding distances once, and removes N individuals. "
            "Neighbours that each looked crowded all go together, and leave a hole."
        ),
    ),
    Variant(
        name="current",
        title="Current-CD",
        rule="current",
        summary="measures after each removal",
        short_title="Current",
        short_summary="measures anew",
        explanation="Like Classic, but it measures the distances again after every single removal.",
    ),
    Variant(
        name="steady",
        title="Steady-state",
        rule="current",
        summary="one in, one out",
        short_title="Steady",
        explanation=(
            "Makes one offspring and removes one individual, N times a generation, so no distance "
            "is ever stale. It has no fair mating, and uses random mating in its place."
        ),
        steady_loop="nsga2.run_steady",
    ),
    Variant(
        name="spea2",
        title="SPEA2",
        rule="spea2",
        summary="by nearest distances",
        short_summary="by distances",
        explanation=(
            "A rival, also one in and one out. It removes the individual that is nearest to "
            "another; the second nearest breaks a tie, then the third, and so on. If any are "
            "dominated, the one with the largest raw fitness goes: the sum of how many each of its "
            "dominators dominates."
        ),
        steady_loop="spea2.run",
        cost=3,
    ),
    Variant(
        name="sms-emoa",
        title="SMS-EMOA",
        rule="sms-emoa",
        summary="by hypervolume",
        short_title="SMS",
        explanation=(
            "A rival, also one in and one out. From the worst front it removes the individual "
            "whose loss costs the least hypervolume. The two ends of a front always stay."
        ),
        steady_loop="nsga2.run_steady",
    ),
    Variant(
        name="shuffled",
        title="Shuffled",
        rule="shuffled",
        summary="classic, with one order for all ties",
        short_title="Shuffle",
        short_summary="one order of ties",
        explanation=(
            "Classic, as the first runtime papers ran it. It shuffles the pool once, and that "
            "order settles every tie. So it seldom loses both copies of a point that have room."
        ),
    ),
    Variant(
        name="balanced",
        title="Balanced",
        rule="balanced",
        summary="classic, with ties shared among points",
        short_title="Balance",
        short_summary="shares ties",
        explanation=(
            "Like Classic, but among individuals with the same distance, each distinct point first "
            "gets an equal share of the places that are left."
        ),
    ),
    Variant(
        name="truthful",
        title="Truthful",
        rule="truthful",
        summary="by truly near neighbours",
        short_title="Truth",
        short_summary="true neighbours",
        explanation=(
            "Like Current-CD, with a distance that sees all objectives at once. For each objective "
            "it adds how far away the nearest individual is that stands before it there."
        ),
    ),
    Variant(
        name="nsga3",
        title="NSGA-III",
        rule="nsga3",
        summary="by evenly spread niches",
        short_title="NSGA3",
        short_summary="by niches",
        explanation=(
            "A rival for many objectives. It lays evenly spread lines through the front. Each "
            "individual belongs to the niche of its nearest line, and the fullest lose first."
        ),
        default_mating="random",
    ),
)
GSEMO = Variant(
    name="gsemo",
    title="GSEMO",
    rule="gsemo",
    summary="keeps every trade-off",
    explanation="A baseline that keeps one individual for each non-dominated point.",
    is_baseline=True,
)
VARIANTS = {variant.name: variant for variant in _BUILT_IN}
PAPER_VARIANTS = ("classic", "current", "steady")
SCRIPT_VARIANT = Variant(SCRIPT, "Script", SCRIPT, "as written", "Your script's own algorithm.")

_USER_RULE_SUMMARIES = {
    "score": "scores after each removal",
    "once": "scores once",
    "select": "selects by itself",
    "both": "selects by itself, and scores for mating",
}


def user_variant(name: object, title: str, form: str, variable: str = "") -> Variant:
    summary = _USER_RULE_SUMMARIES[form]
    explanation = f"Your own rule, which {summary}."
    return Variant(
        name, title, USER_RULE, summary, explanation, user_form=form, user_variable=variable
    )
