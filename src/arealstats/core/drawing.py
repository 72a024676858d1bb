"""How a result reaches its figure, which lies in a layer above it.

The package's root, which is above every layer and is always imported first, fills these in.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from arealstats.core.page import Page
    from arealstats.core.stand_ins import Axes

draw: "Callable[..., Axes]"
explore: "Callable[..., Page]"
