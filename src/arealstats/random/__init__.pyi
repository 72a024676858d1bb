from .stream import RStream

__all__ = ["RStream"]
