"""Writing LLVM's vector instructions, for the few loops that numba does not vectorise well."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_INDEX = ir.IntType(64)


def _is_whole(value: Any) -> bool:
    return isinstance(getattr(value.type, "element", value.type), ir.IntType)


@intrinsic
def prefetch(_: Any, values: Any, position: Any) -> Any:
    """Ask the processor to fetch an item of a contiguous array, without waiting for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address, flag = (
            builder.bitcast(builder.gep(data, arguments[1:]), cgutils.voidptr_t),
            ir.IntType(32),
        )
        kind = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        call = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(call, [address, flag(0), flag(3), flag(1)])  # to read, and keep, as data

    return types.void(values, types.uint64), generate


class Vectors:
    """Builds instructions on vectors of one `width`. Integers are signed."""

    def __init__(self, context: Any, builder: Any, width: int) -> None:
        self.context, self.builder, self.width = context, builder, width

    def pointers(self, kinds: Sequence[Any], arrays: Sequence[Any]) -> list[tuple[Any, Any]]:
        """Return the address and the item type of each of some contiguous arrays."""
        return [
            (
                self.context.make_array(kind)(self.context, self.builder, array).data,
                self.context.get_data_type(kind.dtype),
            )
            for kind, array in zip(kinds, arrays, strict=False)
        ]

    def row(self, array: tuple[Any, Any], number: Any, length: int = 1) -> tuple[Any, Any]:
        """Return the part of an array from the start of one row."""
        number = _INDEX(number) if isinstance(number, int) else number
        return self.builder.gep(array[0], [self.builder.mul(number, _INDEX(length))]), array[1]

    def item(self, array: tuple[Any, Any], position: Any) -> Any:
        """Load one item; an integer comes as an index."""
        value = self.builder.load(self.row(array, position)[0])
        return self.builder.sext(value, _INDEX) if _is_whole(value) else value

    def _place(self, array: tuple[Any, Any], number: Any) -> Any:
        kind = ir.VectorType(array[1], self.width)
        return self.builder.bitcast(self.row(array, number, self.width)[0], kind.as_pointer())

    def load(self, array: tuple[Any, Any], number: Any) -> Any:
        """Load one row of `width` items."""
        return self.builder.load(self._place(array, number), align=1)

    def store(self, array: tuple[Any, Any], number: Any, value: Any) -> None:
        """Store one row."""
        self.builder.store(value, self._place(array, number), align=1)

    def spread(self, value: Any) -> Any:
        """Put one value in every lane."""
        blank = ir.VectorType(value.type, self.width)(ir.Undefined)
        first = self.builder.insert_element(blank, value, ir.IntType(32)(0))
        return self.builder.shuffle_vector(
            first, blank, ir.VectorType(ir.IntType(32), self.width)(None)
        )

    def cast(self, value: Any, like: Any) -> Any:
        """Widen integers to the type of another vector."""
        if value.type == like.type:
            return value
        return (self.builder.sext if _is_whole(like) else self.builder.sitofp)(value, like.type)

    def add(self, a: Any, b: Any) -> Any:
        """Add lane by lane."""
        return (self.builder.add if _is_whole(a) else self.builder.fadd)(a, b)

    def _pick(self, relation: str, a: Any, b: Any) -> Any:
        compare = self.builder.icmp_signed if _is_whole(a) else self.builder.fcmp_ordered
        return self.builder.select(compare(relation, a, b), a, b)

    def most(self, a: Any, b: Any) -> Any:
        """Take the greater in each lane."""
        return self._pick(">", a, b)

    def least(self, a: Any, b: Any) -> Any:
        """Take the lesser in each lane."""
        return self._pick("<", a, b)
