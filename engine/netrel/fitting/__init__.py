"""Failure rates learned from a log of faults."""

from netrel.fitting.learning import fit

__all__ = ["fit"]
