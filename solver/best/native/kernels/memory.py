"""Passing and copying memory in ways that numba does slowly, or not at all."""

# numba's extension interface has no type annotations.
# mypy: disable-error-code="no-untyped-call, untyped-decorator, override"

from typing import Any

from numba import typeof
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

_intrinsic: Any = intrinsic


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"reference to {target.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.target


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.target[reference.target.fields.index(name)]


@lower_getattr_generic(_Reference)
def _field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name)))


@_intrinsic
def by_reference(typing_context: Any, target: Any) -> Any:
    """A named tuple as one pointer, valid until the caller returns; numba would copy it whole at every call."""
    return _Reference(target)(target), lambda context, builder, signature, given: cgutils.alloca_once_value(
        builder, given[0]
    )


@_intrinsic
def copy_record(typing_context: Any, target: Any, source: Any) -> Any:
    """As one block of memory, without loading the record as a value first."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> None:
        cgutils.raw_memcpy(builder, given[0], given[1], cgutils.intp_t(target.size), 1)

    return types.void(target, source), generate


def reader(sample: tuple[Any, ...]) -> Any:
    """An intrinsic that reads arguments like the sample from an address, where `loader.py` laid them out."""
    kind = typeof(sample)

    @_intrinsic
    def read(typing_context: Any, address: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            return builder.load(builder.inttoptr(given[0], context.get_value_type(kind).as_pointer()))

        return kind(address), generate

    return read
