"""Passes named tuples of arrays to kernels by reference.

Numba passes a tuple field by field. For one of fifty arrays that is hundreds of arguments to each
routine, which makes compiling several times slower. A record is one pointer instead.
"""

from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, models, register_model, typeof_impl, unbox

T = TypeVar("T", bound=type)


def record(named_tuple: T) -> T:
    """Have kernels take this NamedTuple by reference. They can read its fields, but not index or build it."""

    @typeof_impl.register(named_tuple)
    def type_of(value: Any, context: Any) -> RecordType:
        return RecordType(types.NamedTuple([typeof_impl(field, context) for field in value], named_tuple))

    return named_tuple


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
