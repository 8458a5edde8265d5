"""Reliability of infrastructure networks.

The names below, and those that the modules among them export, are the public interface. They load on first
use, so that importing the package does not pay for Numba and SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from netrel import approximations, connectivity, curves, polynomials
    from netrel.analysis import analyze, reliability
    from netrel.errors import InputError, NetrelError, TooLargeError
    from netrel.fitting import fit
    from netrel.formats.reading import read
    from netrel.formats.writers.output import write
    from netrel.network import Network
    from netrel.options import Options
    from netrel.results.analysis import Analysis
    from netrel.results.estimate import Estimate
    from netrel.results.what_if import WhatIf
    from netrel.runner import Runner
    from netrel.scenarios.what_if import what_if

__all__ = [
    "Analysis",
    "Estimate",
    "InputError",
    "NetrelError",
    "Network",
    "Options",
    "Runner",
    "TooLargeError",
    "WhatIf",
    "analyze",
    "approximations",
    "connectivity",
    "curves",
    "fit",
    "polynomials",
    "read",
    "reliability",
    "what_if",
    "write",
]

_DEFINED_IN = {
    "Analysis": "results.analysis",
    "Estimate": "results.estimate",
    "InputError": "errors",
    "NetrelError": "errors",
    "Network": "network",
    "Options": "options",
    "Runner": "runner",
    "TooLargeError": "errors",
    "WhatIf": "results.what_if",
    "analyze": "analysis",
    "fit": "fitting",
    "read": "formats.reading",
    "reliability": "analysis",
    "what_if": "scenarios.what_if",
    "write": "formats.writers.output",
}


def __getattr__(name: str) -> Any:
    if name in _DEFINED_IN:
        return getattr(import_module(f"netrel.{_DEFINED_IN[name]}"), name)
    if name in __all__:
        return import_module(f"netrel.{name}")
    raise AttributeError(f"module 'netrel' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
