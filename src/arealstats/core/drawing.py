"""How a result reaches its figure, which lies in a layer above it.

The package's root, which is above every layer and is always imported first, fills these in.
"""

from collections.abc import Callable
from typing import Any

draw: Callable[..., Any]
explore: Callable[..., Any]
