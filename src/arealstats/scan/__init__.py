"""Scan tests: zone builders and models on one Monte Carlo engine.

``docs/scan-engine.md`` defines the engine's words, and says what goes in each folder.
"""

import lazy_loader

# The public names are listed in __init__.pyi. Each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
