"""Pass a named tuple of tables between kernels as one pointer.

Numba passes each array as seven words, so a search would take over a hundred in every call.
Its rows are also found without a test for a negative index, which no kernel ever means. Together
these take a third off the search's time.
"""

import operator
from typing import Any

from numba import config, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)
from numba.np.arrayobj import load_item


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target.instance_class.__name__}")

    def type_of(self, field: str) -> Any:
        kind = self.target[self.target.fields.index(field)]
        if isinstance(kind, types.BaseNamedTuple):
            return _Reference(kind)
        is_table = isinstance(kind, types.Array) and isinstance(kind.dtype, types.Record)
        return _Rows(kind.dtype, 1, "C", name=f"Rows({kind.dtype})") if is_table else kind


class _Rows(types.Array):  # type: ignore[misc]
    """An array of records that is never indexed from its end."""


register_model(_Rows)(models.ArrayModel)


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, field: str) -> Any:
        return kind.type_of(field)


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, kind: _Reference, pointer: Any, field: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(field))
    return address if isinstance(kind.type_of(field), _Reference) else builder.load(address)


@lower_builtin(operator.getitem, _Rows, types.Integer)  # type: ignore[untyped-decorator]
def _load_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, index_kind = signature.args
    rows = context.make_array(kind)(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], index_kind, types.intp)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, rows.nitems)
    return load_item(context, builder, kind, builder.gep(rows.data, [index], inbounds=True))


@intrinsic  # type: ignore[untyped-decorator]
def _by_reference(_typing: Any, kind: Any) -> Any:
    """Return a reference to a named tuple. It is valid until the calling kernel returns."""

    def store(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(kind)(kind), store


by_reference = (lambda tables: tables) if config.DISABLE_JIT else _by_reference
