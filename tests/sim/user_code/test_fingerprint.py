import pytest

from sim.user_code.fingerprint import fingerprint
from tests.helpers.user_files import run_cell

IMPORTS = """
import collections, dataclasses, fractions, functools, pathlib, threading, types
import numpy as np
"""
MODULE = """
value = types.ModuleType("helper")
value.__file__ = "helper.py"
exec(compile("def g(): return {0}", "helper.py", "exec"), vars(value))
"""


def fingerprint_of(source):
    names = {"__name__": "__main__"}
    exec(compile(IMPORTS + source, "<cell>", "exec"), names)
    return fingerprint(names["value"])


@pytest.mark.parametrize(
    "source",
    [
        "value = [int('123'[:{0}]), int('123'[{0}:])]",
        "value = [[1, 1, 1][:{0}], [1, 1, 1][{0}:]]",
        "value = pathlib.Path('{0}.csv'), threading.Lock(), np.random.default_rng()",
        "value = fractions.Fraction({0}, 3)",
        "value = collections.deque([{0}])",
        "value = dataclasses.make_dataclass('A', ['k'], slots=True)({0})",
        "class value:\n @staticmethod\n def f(): return {0}",
        "class value:\n @property\n def f(self): return {0}",
        "class value:\n @functools.cached_property\n def f(self): return {0}",
        "class value: _K = {0}",
        MODULE,
    ],
)
def test_it_changes_with_a_value_and_with_nothing_else(source):
    first, again, other = (fingerprint_of(source.format(number)) for number in (1, 1, 2))
    assert first == again != other


def test_a_fingerprint_follows_all_that_a_function_uses():
    source = """
import numpy as np
table = {{"weights": np.array([1, 2])}}
class Model:
    factor = 3
    def __call__(self, x): return helper(x) * self.factor
def helper(x, power=2): return [each**power for each in x * table["weights"]]
def make(shift): return lambda x: Model()(x) + shift
function = make(4)
"""
    texts = [source] + [
        source.replace(old, new)
        for old, new in (("[1, 2]", "[1, 3]"), ("= 3", "= 5"), ("=2", "=3"), ("(4)", "(6)"))
    ]
    prints = [fingerprint(run_cell(text)["function"]) for text in texts]
    assert len(set(prints)) == 5
    assert fingerprint(run_cell(f"\n{source}", "<another>")["function"]) == prints[0]
