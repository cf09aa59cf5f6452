import pytest
from scipy.stats import mannwhitneyu

import sim
from sim.variants import PAPER_VARIANTS
from tests.helpers.user_files import CROWDING, NICHES


@pytest.mark.slow
def test_the_crowding_example_behaves_as_the_papers_three_variants():
    def mean_gaps(seeds, **lane):
        runs = [sim.Run(sim.Settings(bits=23, population=8, seed=s, **lane)) for s in range(seeds)]
        for run in runs:
            run.advance_to(10**6, stop_at_extremes=True)
        return [sum(run.advance(1) or run.mei for _ in range(20)) for run in runs]

    built_in = {variant: mean_gaps(300, variant=variant) for variant in PAPER_VARIANTS}
    lanes = [
        {"variant": CROWDING["stale"]},
        *({"variant": CROWDING["rule"], "offspring": k} for k in (8, 1)),
    ]
    for variant, lane in zip(PAPER_VARIANTS, lanes, strict=True):
        gaps = mean_gaps(25, **lane)
        chances = {name: mannwhitneyu(gaps, each).pvalue for name, each in built_in.items()}
        assert max(chances, key=chances.get) == variant and chances[variant] > 1e-6


def test_the_niches_reach_the_best_gap_under_bit_wise_mutation():
    run = sim.Run(
        sim.Settings(variant=NICHES["rule"], mutation="bit-wise", bits=61, population=11, seed=1)
    )
    run.advance_to(10**7, stop_at_extremes=True)
    run.advance(500)
    assert (run.mei, run.reading("covered").value) == (7, 11)
