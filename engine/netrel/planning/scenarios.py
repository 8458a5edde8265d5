"""The former place of `netrel.scenarios.diff`."""

from netrel.scenarios.diff import Scenario, compare_scenarios

__all__ = ["Scenario", "compare_scenarios"]
