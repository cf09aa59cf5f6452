"""Hypothesis strategies for settings and lanes."""

from dataclasses import replace

from hypothesis import strategies as st

import sim
from sim.settings import spec_of
from sim.variants import VARIANTS
from tests import reference
from tests.helpers.lanes import MATINGS, MUTATIONS

any_settings = st.builds(
    sim.Settings,
    variant=st.sampled_from(list(VARIANTS)),
    problem=st.sampled_from(reference.WHOLE),
    bits=st.integers(2, 140),
    population=st.integers(2, 70),
    mating=st.sampled_from(MATINGS),
    mutation=st.sampled_from(MUTATIONS),
    seed=st.integers(0, 2**63 - 1),
)


@st.composite
def any_lanes(draw):
    first, others = draw(any_settings), draw(st.lists(any_settings, max_size=3))
    others = [replace(lane, problem=first.problem, bits=first.bits) for lane in others]
    return tuple(map(spec_of, [first, *others]))
