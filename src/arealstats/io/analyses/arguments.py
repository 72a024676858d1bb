"""Checks of the arguments that the analyses of a study share."""

from arealstats.core.errors import InputError
from arealstats.io.study.study import Study


def check_study(study: object) -> None:
    """Refuse anything but a study."""
    if not isinstance(study, Study):
        raise InputError(f"study must be a Study, from read_study; got {type(study).__name__}")
