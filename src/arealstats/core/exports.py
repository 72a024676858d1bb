"""Loading a folder's public names one module at a time, so that a small job starts quickly."""

import re
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

_IMPORT = re.compile(r"^    from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


class _Folder(ModuleType):
    _homes: dict[str, str]

    def __getattr__(self, name: str) -> object:
        if name not in self._homes:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        vars(self)[name] = value = getattr(import_module(self._homes[name]), name)
        return value

    def __setattr__(self, name: str, value: object) -> None:
        if not (isinstance(value, ModuleType) and name in self._homes):  # io.attach is a function
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *self._homes})


def on_demand(folder: str) -> None:
    """Have a package import the names under its ``if TYPE_CHECKING:`` when they are first used."""
    module = sys.modules[folder]
    source = Path(str(module.__file__)).read_text(encoding="utf-8")
    imports = _IMPORT.findall(source)
    vars(module)["_homes"] = {n: home for home, names in imports for n in re.findall(r"\w+", names)}
    module.__class__ = _Folder
