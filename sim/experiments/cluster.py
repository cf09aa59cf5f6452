"""Running jobs on a Dask cluster.

All that is sent is an expression for Python's own `eval`, and bytes. So the scheduler needs no
nsga-lab, and a worker without it answers instead of dying.
"""

import logging
import pickle
import traceback
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from sim.errors import InputError, RemoteCrash
from sim.experiments.execution import Results
from sim.experiments.measuring import Measurer
from sim.experiments.outcome import Failure, Outcome
from sim.experiments.plans import Job
from sim.experiments.shipping import for_this_machine
from sim.user_code.sharing import end_users_code, ledger_of
from sim.user_code.worker import close_all
from sim.version import __version__

CONNECT_SECONDS = 10
# Bounds the memory of a long plan, and is enough to keep a large cluster busy.
BACKLOG = 4096
_VERSION_HERE = (
    "__import__('importlib.util').util.find_spec('sim') "
    "and getattr(__import__('sim'), '__version__', None)"
)
_MEASURE = (
    f"__import__('importlib').import_module({__name__!r}).measure_pickled(order) "
    f"if ({_VERSION_HERE}) == version else ({_VERSION_HERE})"
)
_CALL = f"getattr(__import__('importlib').import_module({__name__!r}), function)(command)"
_measurer = Measurer()
# In a worker: for each job with users' files that is running, the name of its command's ledger.
_commands_at_work: list[str] = []


class Order(NamedTuple):
    """What a worker of the cluster is sent."""

    job: Job
    # The name of the command's ledger, if the job has a user's code.
    command: str


def measure_pickled(order: bytes) -> bytes:
    job, command = pickle.loads(order)
    outcome: Outcome | Failure | RemoteCrash
    _commands_at_work.append(command)
    try:
        if command:
            # Workers that share a folder must also share the copies of its earlier files.
            ledger_of(Path.cwd(), command)
        outcome = _measurer.measure(for_this_machine(job), lambda: True)
    except InputError as error:
        outcome = Failure(str(error))
    except OSError:
        raise
    except Exception:
        outcome = RemoteCrash(traceback.format_exc())
    finally:
        _commands_at_work.remove(command)
    return pickle.dumps(outcome)


def stop_users_code(command: str) -> bool:
    """Return False if another command is using it, which will then do this at its own end."""
    is_free = set(_commands_at_work) <= {command, ""}
    if is_free:
        close_all()
    return is_free


def put_files_back(command: str) -> list[str]:
    return end_users_code() if stop_users_code(command) else []


def _end_users_code(client: Any, say: Callable[[str], None]) -> None:
    """Stop it everywhere first, so that none writes again. Then the workers take turns."""
    names = {"command": ledger_of(Path.cwd()).folder.name}
    for address in client.run(eval, _CALL, names | {"function": "stop_users_code"}):
        replies = client.run(eval, _CALL, names | {"function": "put_files_back"}, workers=[address])
        for remark in replies[address]:
            say(f"On {address}: {remark}")


def _wrong_worker(who: str, version: object) -> InputError:
    has = f"nsga-lab {version}" if version else "no nsga-lab"
    return InputError(f"{who} has {has}; install nsga-lab {__version__} on every worker")


def _first_parts(version: object, count: int) -> str:
    return ".".join(str(version).split(".")[:count])


def _check(client: Any, say: Callable[[str], None]) -> None:
    versions = client.get_versions()
    ours = versions["client"]["packages"]
    others = {"the scheduler": versions["scheduler"]}
    others |= {f"the worker {address}": each for address, each in versions["workers"].items()}
    for who, theirs in others.items():
        for name, parts in (("python", 2), ("distributed", 3)):
            wanted = _first_parts(ours.get(name), parts)
            found = _first_parts(theirs["packages"].get(name), parts)
            if found != wanted:
                raise InputError(f"{who} has {name} {found}; install {name} {wanted} there")
    found_on = client.run(eval, _VERSION_HERE)
    for address, version in found_on.items():
        if version != __version__:
            raise _wrong_worker(f"the worker {address}", version)
    if not found_on:
        say("The scheduler has no workers yet; waiting for one.")


def _results(client: Any, jobs: Iterable[Job]) -> Results:
    from distributed import KilledWorker, as_completed

    waiting = iter(jobs)
    finished = as_completed()
    running: dict[str, Job] = {}
    while True:
        for job in islice(waiting, BACKLOG - len(running)):
            command = ledger_of(Path.cwd()).folder.name if job.spec.codes else ""
            names = {"order": pickle.dumps(Order(job, command)), "version": __version__}
            future = client.submit(eval, _MEASURE, names, pure=False)
            running[future.key] = job
            finished.add(future)
        if not running:
            return
        future = next(finished)
        try:
            reply = future.result()
        except KilledWorker:
            raise InputError(f"workers keep dying on {running[future.key].name}") from None
        if not isinstance(reply, bytes):
            raise _wrong_worker("a worker that joined", reply)
        outcome = pickle.loads(reply)
        if isinstance(outcome, RemoteCrash):
            raise outcome
        yield running.pop(future.key), outcome


def run_on_cluster(jobs: Iterable[Job], address: str, say: Callable[[str], None]) -> Results:
    """Yield the outcomes as they come. The scheduler gives a lost worker's jobs to another."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install nsga-lab's cluster extra") from None
    # Dask would tell the same in tables and tracebacks.
    logging.disable()
    warnings.filterwarnings("ignore", module="distributed")
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except (TypeError, KeyError):
        # It answered, but did not understand the greeting.
        raise InputError(
            "the scheduler has another version of Dask; "
            f"install distributed {distributed.__version__} there"
        ) from None
    except Exception as error:
        raise InputError(f"no Dask scheduler answers at {address}: {_first_line(error)}") from None
    with closing(client):
        try:
            _check(client, say)
            try:
                yield from _results(client, jobs)
            finally:
                # If the cluster has gone, that is the error to report.
                with suppress(Exception):
                    _end_users_code(client, say)
        except (Exception, CancelledError) as error:
            if client.status != "running" or isinstance(error, OSError | CancelledError):
                raise InputError(f"the scheduler at {address} has gone") from None
            if isinstance(error, InputError | RemoteCrash):
                raise
            raise InputError(f"the cluster failed: {_first_line(error)}") from None


def _first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0] or type(error).__name__
