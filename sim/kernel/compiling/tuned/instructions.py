"""The steps of `machine`, each as the processor's own instruction."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.core.types import boolean, int64, none, uint64
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import intrinsic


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


def _prefetch(typing: Any, row: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word = builder.gep(
            context.make_array(row)(context, builder, arguments[0]).data, arguments[1:]
        )
        kind = ir.FunctionType(ir.VoidType(), [word.type, *[cgutils.int32_t] * 3])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # To read, into the nearest cache, as data.
        builder.call(fetch, [word, *map(cgutils.int32_t, (0, 3, 1))])

    return none(row, int64), build


def _count_ones(typing: Any, word: Any) -> Any:
    return int64(uint64), lambda context, builder, signature, words: builder.ctpop(*words)


def _place_of_one(typing: Any, word: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, index = arguments
        one = word.type(1)
        *_, features = context.codegen().magic_tuple()
        if "+bmi2" in features:
            kind = ir.FunctionType(word.type, [word.type] * 2)
            deposit = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.bmi.pdep.64")
            rest = builder.call(deposit, [builder.shl(one, index), word])
        else:
            slot = cgutils.alloca_once_value(builder, word)
            with cgutils.for_range(builder, index):
                rest = builder.load(slot)
                builder.store(builder.and_(rest, builder.sub(rest, one)), slot)
            rest = builder.load(slot)
        return builder.cttz(rest, cgutils.false_bit)

    return int64(uint64, int64), build


INSTRUCTIONS = {
    build.__name__[1:]: intrinsic(build)
    for build in (_pick, _copy_words, _prefetch, _count_ones, _place_of_one)
} | {"leading_zeros": leading_zeros, "trailing_zeros": trailing_zeros}
