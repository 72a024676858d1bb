"""Numbers as messages, figures and reports write them."""

import math
from collections.abc import Sequence

LEAST_P = 1e-4  # below this, a p-value's digits say more about the model than about the data


def number(value: float, digits: int = 3) -> str:
    """Write a number to so many significant digits, but keep all of its whole part.

    >>> number(12345.6), number(0.012345), number(2.0)
    ('12,346', '0.0123', '2')
    """
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{float(f'{value:.{digits}g}'):,.15g}"


def p_value(p: float) -> str:
    """Write a p-value, never as 0.

    >>> p_value(0.03456), p_value(0.0)
    ('0.0346', '< 0.0001')
    """
    return f"< {LEAST_P:g}" if p < LEAST_P else number(p)


def p_is(p: float) -> str:
    """Write a p-value as a statement.

    >>> p_is(0.001), p_is(1e-30)
    ('p = 0.001', 'p < 0.0001')
    """
    if math.isnan(p):
        return "no p-value"
    return f"p = {p_value(p)}" if p >= LEAST_P else f"p {p_value(p)}"


def plural(count: float, noun: str) -> str:
    """Return a regular noun in the form that suits a count.

    >>> plural(1, "area"), plural(0, "area")
    ('area', 'areas')
    """
    return noun if count == 1 else f"{noun}s"


def counted(count: float, noun: str) -> str:
    """Write a count with its noun.

    >>> counted(1, "area"), counted(1200, "case")
    ('1 area', '1,200 cases')
    """
    return f"{number(count, 6)} {plural(count, noun)}"


def told_apart(values: Sequence[float]) -> list[str]:
    """Write numbers with the fewest digits, from three, at which unequal ones differ.

    >>> told_apart([1.0001, 1.0002, 7])
    ['1.0001', '1.0002', '7']
    """
    distinct = set(values)
    digits = next(
        (d for d in range(3, 15) if len({number(v, d) for v in distinct}) == len(distinct)), 15
    )
    return [number(value, digits) for value in values]
