"""The lessons that come with nsga-lab."""

from pathlib import Path

# By the names that `nsga-lab lesson` takes.
TITLES = {
    "by-hand": "The NSGA-II by hand, in 30 minutes",
    "paper": "The paper, from the fault to Table 1, in 45 minutes",
}


def path_of(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.md")
