"""Reliability of infrastructure networks.

The names below are the public interface. They load on first use, so that importing the package
does not pay for Numba and SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from netrel.analysis import analyze, reliability
    from netrel.errors import InputError, NetrelError, TooLargeError
    from netrel.formats import read
    from netrel.network import Network
    from netrel.options import Options
    from netrel.planning import what_if
    from netrel.results.analysis import Analysis
    from netrel.results.estimate import Estimate

__all__ = [
    "Analysis",
    "Estimate",
    "InputError",
    "NetrelError",
    "Network",
    "Options",
    "TooLargeError",
    "analyze",
    "read",
    "reliability",
    "what_if",
]

_MODULES = {
    "Analysis": "netrel.results.analysis",
    "Estimate": "netrel.results.estimate",
    "InputError": "netrel.errors",
    "NetrelError": "netrel.errors",
    "Network": "netrel.network",
    "Options": "netrel.options",
    "TooLargeError": "netrel.errors",
    "analyze": "netrel.analysis",
    "read": "netrel.formats",
    "reliability": "netrel.analysis",
    "what_if": "netrel.planning",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'netrel' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
