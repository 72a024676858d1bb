"""x"""

from arealstats.io.examples import example_path, load_example

__all__ = ["example_path", "load_example"]
