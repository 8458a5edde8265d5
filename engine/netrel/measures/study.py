"""What a measure is given, and what it gives back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from netrel import methods
from netrel.network import Network
from netrel.network.properties import Column
from netrel.options import Options
from netrel.problem import MODELS, Problem
from netrel.results.estimate import Estimate
from netrel.runner import Runner
from netrel.structure import WeakPoints, weak_points


@dataclass(frozen=True, eq=False)
class Study:
    """One network under one set of options. What several measures need is computed once, when first asked."""

    network: Network
    problem: Problem
    options: Options
    runner: Runner

    @cached_property
    def weak(self) -> WeakPoints:
        self.runner.report("Finding bridges and cut nodes")
        return weak_points(self.problem)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The reliability in each model, by the model's name."""
        found: dict[str, Estimate] = {}
        for model in MODELS:
            self.runner.report(f"{model.capitalize()} reliability")
            if model == "combined" and not self.problem.node_down.any():
                found[model] = found["link"]
            else:
                found[model] = methods.estimate(self.problem.in_model(model), self.options, self.runner)
        return found


@dataclass(frozen=True, eq=False)
class Findings:
    figures: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `Summary`."""
    nodes: Mapping[str, Column] = field(default_factory=dict)
    """Fields of `NodeResult`, under their JSON names. A field that no measure gives is null."""
    links: Mapping[str, Column] = field(default_factory=dict)
    notices: tuple[str, ...] = ()

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(
            {**self.figures, **other.figures},
            {**self.nodes, **other.nodes},
            {**self.links, **other.links},
            (*self.notices, *other.notices),
        )


def take_measures(study: Study, measures: Iterable[Callable[[Study], Findings]]) -> Findings:
    found = Findings()
    for measure in measures:
        found |= measure(study)
    return found
