"""Python imports this as it starts. It may be any Python, so this uses little of the language."""

import os
import sys


def _run_the_one_that_we_hide() -> None:
    ours = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError as error:
        if error.name != __name__:
            raise
    finally:
        sys.modules.setdefault(__name__, ours)


def _start() -> None:
    folder = __file__.rpartition(os.sep)[0]
    sys.path[:] = [path for path in sys.path if path != folder]
    if os.environ.get("NSGA_LAB_PREFIX") == sys.prefix:
        sys.path.insert(0, folder.rsplit(os.sep, 3)[0])
        from sim.user_code.children import join_parent
        from sim.user_code.pymoo_stop import report_set_ups

        join_parent()
        report_set_ups()
        # The program may have a `sim` of its own.
        del sys.path[0]
        for name in [name for name in sys.modules if name.partition(".")[0] == "sim"]:
            del sys.modules[name]
    _run_the_one_that_we_hide()


if __name__ == "sitecustomize":
    _start()
