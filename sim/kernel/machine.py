"""Steps that Python cannot say, as LLVM instructions."""

from collections.abc import Callable
from typing import Any

from numba.core import cgutils
from numba.core.types import boolean, none
from numba.extending import intrinsic

from sim.arrays import Words


def _pick(typing: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        picked = builder.select(*arguments)
        picked.set_metadata("unpredictable", builder.module.add_metadata([]))
        return picked

    kind = typing.unify_types(if_true, if_false)
    return kind(boolean, kind, kind), build


def _copy_words(typing: Any, source: Any, target: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        read, written = (context.make_array(source)(context, builder, row) for row in arguments)
        cgutils.raw_memcpy(builder, written.data, read.data, read.nitems, 8)

    return none(source, target), build


# `if_true if condition else if_false` without a branch, for conditions that cannot be foreseen.
pick: Callable[[bool, int, int], int] = intrinsic(_pick)
# From one row to another.
copy_words: Callable[[Words, Words], None] = intrinsic(_copy_words)
