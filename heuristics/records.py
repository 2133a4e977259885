"""Passes named tuples of arrays to kernels by reference, and indexes their vectors directly.

Numba passes a tuple field by field, which for one of fifty arrays is hundreds of arguments to each routine.
It also tests every index for being negative. A record is one pointer, and its vectors take no negative
index. Kernels both compile and run much faster that way.
"""

import operator
from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    models,
    register_model,
    typeof_impl,
    unbox,
)

T = TypeVar("T", bound=type)


def record(named_tuple: T) -> T:
    """Have kernels take this NamedTuple by reference. They can read its fields, but not index or build it."""

    @typeof_impl.register(named_tuple)
    def type_of(value: Any, context: Any) -> RecordType:
        return RecordType(types.NamedTuple([_field_type(field, context) for field in value], named_tuple))

    return named_tuple


def _field_type(field: Any, context: Any) -> Any:
    plain = typeof_impl(field, context)
    is_vector = isinstance(plain, types.Array) and plain.ndim == 1 and plain.layout == "C" and plain.mutable
    return VectorType(plain.dtype) if is_vector else plain


class VectorType(types.Array):
    def __init__(self, dtype: Any) -> None:
        super().__init__(dtype, 1, "C", name=f"vector({dtype})")


class RecordType(types.Type):
    def __init__(self, layout: Any) -> None:
        self.layout = layout
        super().__init__(f"record({layout})")

    @property
    def mangling_args(self) -> tuple[str, tuple[int]]:
        return self.layout.instance_class.__name__, (self._code,)


@register_model(RecordType)
class _RecordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, record_type: RecordType) -> None:
        layout = manager.lookup(record_type.layout).get_value_type()
        super().__init__(manager, record_type, layout.as_pointer())


@unbox(RecordType)
def _unbox(record_type: RecordType, value: Any, context: Any) -> Any:
    fields = context.unbox(record_type.layout, value)
    pointer = cgutils.alloca_once_value(context.builder, fields.value)
    return NativeValue(pointer, fields.is_error, fields.cleanup)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = RecordType

    def generic_resolve(self, record_type: RecordType, name: str) -> Any:
        layout = record_type.layout
        return layout[layout.fields.index(name)] if name in layout.fields else None


@lower_getattr_generic(RecordType)
def _read_field(_context: Any, builder: Any, record_type: RecordType, pointer: Any, name: str) -> Any:
    field = builder.load(cgutils.gep_inbounds(builder, pointer, 0, record_type.layout.fields.index(name)))
    # A record never changes during a call, which lets LLVM move this load out of loops.
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field


register_model(VectorType)(models.ArrayModel)


@lower_builtin(operator.getitem, VectorType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer = _item_pointer(context, builder, signature, arguments)
    return context.unpack_value(builder, signature.args[0].dtype, pointer)


@lower_builtin(operator.setitem, VectorType, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    dtype, pointer = signature.args[0].dtype, _item_pointer(context, builder, signature, arguments)
    context.pack_value(builder, dtype, context.cast(builder, arguments[2], signature.args[2], dtype), pointer)


def _item_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    vector, model = arguments[0], context.data_model_manager[signature.args[0]]
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, model.get(builder, vector, "nitems"), 0)
    return builder.gep(model.get(builder, vector, "data"), [index], inbounds=True)
