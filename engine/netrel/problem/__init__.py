"""From a network and the options to numbers: what can fail, how likely that is, and what must work."""

from netrel.problem.problem import MODELS, Model, Problem

__all__ = ["MODELS", "Model", "Problem"]
