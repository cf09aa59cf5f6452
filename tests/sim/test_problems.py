import pytest

import sim


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"problem": "ojzj-1"}, "from 2 to"),
        ({"problem": "ojzj-3", "bits": 5}, "on ojzj-3 must be .* from 6"),
        ({"problem": "oneminmax-5"}, "an even M"),
        ({"problem": "lotz-3"}, "lotz-M needs an even M"),
        ({"problem": "ojzj-3-4", "bits": 10}, "at least 12"),
        ({"problem": "oneminmax-3", "bits": 7}, "a multiple of 2"),
        ({"problem": "oneminmax-12"}, "an even M from 2 to 10"),
        ({"problem": "oneminmax-6", "bits": 10}, "a multiple of 3"),
        ({"problem": "oneminmax-10", "bits": 500}, "the limit is 100,000"),
        ({"problem": "dtlz2-11"}, "from 2 to 10"),
        ({"problem": "ojzj"}, "ojzj-K, oneminmax-M"),
        ({"problem": "oneminmax-4", "population": 2001}, "2,000"),
    ],
)
def test_what_is_no_member_of_a_family_is_refused(request_, cause):
    with pytest.raises(ValueError, match=cause):
        sim.Settings(**request_)
