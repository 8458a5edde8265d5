"""The multiple of the default work that a figure may take."""

from netrel.errors import InputError


def checked_effort(effort: float) -> float:
    if not effort > 0:
        raise InputError(f"The effort must be above 0, not {effort}. 1 allows the default work.")
    return effort
