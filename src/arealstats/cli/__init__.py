"""The arealstats command."""

__all__: list[str] = []
