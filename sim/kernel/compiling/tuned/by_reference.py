"""Passing a run's state as one pointer.

Numba would pass each of its arrays as seven values, to every step. That is slow to compile, and
makes each call that is not inlined dear.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.types.abstract import Type
from numba.core.types.containers import BaseNamedTuple
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, unbox


class Reference(Type):
    """To a named tuple, which lives on the stack for as long as the entry point runs."""

    def __init__(self, target: Any) -> None:
        self.target = target
        self.kind = target.instance_class
        self.fields = target.fields
        super().__init__(f"&{target}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """The full name, in every symbol, would be most of the code's text."""
        return self.kind.__name__, ()

    def field_type(self, name: str) -> Any:
        kind = self.target[self.fields.index(name)]
        return Reference(kind) if isinstance(kind, BaseNamedTuple) else kind


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field_type(name) if name in reference.fields else None


@register_model(Reference)  # type: ignore[untyped-decorator]
def _model(models_of: Any, reference: Reference) -> Any:
    pointer = models_of.lookup(reference.target).get_value_type().as_pointer()
    return models.PrimitiveModel(models_of, reference, pointer)


@unbox(Reference)  # type: ignore[untyped-decorator]
def _unbox(reference: Reference, state: Any, c: Any) -> Any:
    native = c.unbox(reference.target, state)
    pointer = cgutils.alloca_once_value(c.builder, native.value)
    return NativeValue(pointer, is_error=native.is_error, cleanup=native.cleanup)


def _load_constant(builder: Any, pointer: Any) -> Any:
    """Number by number, each marked as never changing, so that LLVM need not read it again."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(pointer)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    value = ir.Constant(kind, ir.Undefined)
    for index in range(len(kind)):
        part = _load_constant(builder, cgutils.gep_inbounds(builder, pointer, 0, index))
        value = builder.insert_value(value, part, index)
    return value


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, pointer, 0, reference.fields.index(name))
    is_nested = isinstance(reference.field_type(name), Reference)
    return field if is_nested else _load_constant(builder, field)
