"""A problem or a rule that is an object, such as one from a notebook, made fit for an experiment.

It is pickled, and then goes to workers as a file's text does. If that cannot be done, it stays in
this process.
"""

import pickle
from dataclasses import replace
from pathlib import Path
from typing import Any

from sim.problems.spec import ProblemSpec
from sim.user_code.descriptions import CodeKind, UserCode
from sim.user_code.errors import CodeError, blame
from sim.user_code.files import Halt, Loaded
from sim.user_code.fingerprint import fingerprint
from sim.user_code.loading import keep_here, load_into, shared_worker
from sim.user_code.pinning import read_source
from sim.user_code.problem import DEFAULT_TITLE, Problem
from sim.user_code.problem_copies import ProblemCopies
from sim.user_code.problem_files import problem_of_object
from sim.user_code.pymoo_problem import adapt
from sim.user_code.rule import Rule

# A pickle lies in no folder. It only needs a path under which it can be pinned.
_FOLDER = Path("(objects)")
_FILE = "object.pickle"


def title_of(value: object) -> str:
    """Return what its owner has called it, or else the name of its function or its class."""
    if isinstance(value, Rule):
        return value.title
    if not isinstance(value, Problem):
        return type(value).__name__
    if value.title != DEFAULT_TITLE:
        return str(value.title)
    name = getattr(value._evaluate, "__name__", "")
    return name if name.isidentifier() else "problem"


def packed_problem(problem: object, name: str) -> tuple[ProblemSpec, UserCode]:
    spec = problem_of_object(problem)
    code = _packed(problem, name)
    if code.is_local:
        keep_here(code, spec.evaluator)
    return replace(spec, name=name, title=title_of(problem), evaluator=None), code


def packed_rule(rule: Rule, name: str) -> UserCode:
    code = _packed(rule, name)
    if code.is_local:
        keep_here(code, rule)
    return code


def _packed(value: object, name: str) -> UserCode:
    import cloudpickle

    code = UserCode(CodeKind.OBJECT, name, Path.cwd(), _FOLDER, fingerprint=_fingerprint(value))
    if _loses_a_part_in_a_pickle(value):
        return code
    try:
        pickled = replace(code, sources=((_FILE, cloudpickle.dumps(value)),))
    except Exception:
        return code
    try:
        load_into(shared_worker(pickled), [pickled], None)
    except CodeError:
        return code
    return pickled


def _fingerprint(value: object) -> str:
    if isinstance(value, Problem | Rule):
        return fingerprint(value)
    # pymoo notes its front among a problem's attributes, once it has been asked for.
    attributes = {name: each for name, each in vars(value).items() if name != "cache"}
    return fingerprint([type(value), attributes])


def _loses_a_part_in_a_pickle(value: Any) -> bool:
    runner = type(getattr(value, "elementwise_runner", None)).__name__
    has_pool = runner not in ("NoneType", "LoopedElementwiseEvaluation")
    return has_pool or bool(getattr(value, "exclude_from_serialization", None))


def load_object(name: str, working_folder: Path, halt: Halt) -> Loaded:
    try:
        value = pickle.loads(read_source(_FOLDER / _FILE) or b"")
    except Exception as error:
        raise blame(error, name) from None
    if isinstance(value, Problem):
        value = problem_of_object(value).evaluator
    elif not isinstance(value, Rule):
        value = adapt(value, ProblemCopies(value, {}))[0].evaluator
    return Loaded(value, description=None, is_for_us=True)
