"""Writing LLVM's vector instructions, for the few loops that numba does not vectorise well."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

_INDEX = ir.IntType(64)


class Pointer(NamedTuple):
    """The address of an array's items, and their type."""

    address: ir.Value
    item_type: ir.Type


def _is_integer(value: ir.Value) -> bool:
    return isinstance(getattr(value.type, "element", value.type), ir.IntType)


@intrinsic
def prefetch(
    _: Context, values: types.Array, position: types.Integer
) -> tuple[Signature, Callable[..., None]]:
    """Ask the processor to fetch an item of a contiguous array, without waiting for it."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, arguments[1:]), cgutils.voidptr_t)
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        call = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        # The flags say: for reading, to be kept in every level of the cache, as data and not code.
        builder.call(call, [address, flag(0), flag(3), flag(1)])

    return types.void(values, types.uint64), generate


class Vectors:
    """Builds instructions on vectors of one `width`. Integers are signed."""

    def __init__(self, context: BaseContext, builder: ir.IRBuilder, width: int) -> None:
        self.context, self.builder, self.width = context, builder, width

    def pointers(self, kinds: Sequence[types.Array], arrays: Sequence[ir.Value]) -> list[Pointer]:
        """Return the address and the item type of each of some contiguous arrays."""
        return [
            Pointer(
                self.context.make_array(kind)(self.context, self.builder, array).data,
                self.context.get_data_type(kind.dtype),
            )
            for kind, array in zip(kinds, arrays, strict=False)
        ]

    def row(self, array: Pointer, number: ir.Value | int, length: int = 1) -> Pointer:
        """Return the part of an array from the start of one row."""
        number = _INDEX(number) if isinstance(number, int) else number
        offset = self.builder.mul(number, _INDEX(length))
        return Pointer(self.builder.gep(array.address, [offset]), array.item_type)

    def item(self, array: Pointer, position: ir.Value | int) -> ir.Value:
        """Load one item; an integer comes as an index."""
        value = self.builder.load(self.row(array, position).address)
        return self.builder.sext(value, _INDEX) if _is_integer(value) else value

    def _place(self, array: Pointer, number: ir.Value | int) -> ir.Value:
        kind = ir.VectorType(array.item_type, self.width)
        return self.builder.bitcast(self.row(array, number, self.width).address, kind.as_pointer())

    def load(self, array: Pointer, number: ir.Value | int) -> ir.Value:
        """Load one row of `width` items."""
        return self.builder.load(self._place(array, number), align=1)

    def store(self, array: Pointer, number: ir.Value | int, value: ir.Value) -> None:
        """Store one row."""
        self.builder.store(value, self._place(array, number), align=1)

    def spread(self, value: ir.Value) -> ir.Value:
        """Put one value in every lane."""
        blank = ir.VectorType(value.type, self.width)(ir.Undefined)
        first = self.builder.insert_element(blank, value, ir.IntType(32)(0))
        return self.builder.shuffle_vector(
            first, blank, ir.VectorType(ir.IntType(32), self.width)(None)
        )

    def cast(self, value: ir.Value, like: ir.Value) -> ir.Value:
        """Widen integers to the type of another vector."""
        if value.type == like.type:
            return value
        return (self.builder.sext if _is_integer(like) else self.builder.sitofp)(value, like.type)

    def add(self, a: ir.Value, b: ir.Value) -> ir.Value:
        """Add lane by lane."""
        return (self.builder.add if _is_integer(a) else self.builder.fadd)(a, b)

    def _pick(self, relation: str, a: ir.Value, b: ir.Value) -> ir.Value:
        compare = self.builder.icmp_signed if _is_integer(a) else self.builder.fcmp_ordered
        return self.builder.select(compare(relation, a, b), a, b)

    def most(self, a: ir.Value, b: ir.Value) -> ir.Value:
        """Take the greater in each lane."""
        return self._pick(">", a, b)

    def least(self, a: ir.Value, b: ir.Value) -> ir.Value:
        """Take the lesser in each lane."""
        return self._pick("<", a, b)
