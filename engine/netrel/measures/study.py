"""What a measure is given, and what it gives back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.measures.frequency import with_frequency
from netrel.network import Network
from netrel.network.devices import regions
from netrel.network.properties import Column
from netrel.options import Options
from netrel.problem import MODELS, Problem
from netrel.results.estimate import Estimate
from netrel.runner import Runner
from netrel.structure import WeakPoints, weak_points
from netrel.supply.model import SupplyModel, supply_model


@dataclass(frozen=True, eq=False)
class Study:
    """One network under one set of options. What several measures need is computed once, when first asked."""

    network: Network
    problem: Problem
    options: Options
    runner: Runner
    find_weak_points: Callable[[Problem], WeakPoints] = weak_points

    @cached_property
    def weak(self) -> WeakPoints:
        self.runner.report("Finding bridges and cut nodes")
        return self.find_weak_points(self.problem)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The reliability in each model, by the model's name."""
        found: dict[str, Estimate] = {}
        for model in MODELS:
            self.runner.report(f"{model.capitalize()} reliability")
            if model == "combined" and not self.problem.node_down.any():
                found[model] = found["link"]
            else:
                found[model] = with_frequency(self.problem.in_model(model), self.options, self.runner)
        return found

    @cached_property
    def segments(self) -> Integers | None:
        """With devices: the segment of each node and then each link."""
        problem, devices = self.problem, self.problem.devices
        return devices and regions(problem.link_ends, problem.node_count, devices.segment_bounds)

    @cached_property
    def supply(self) -> SupplyModel:
        """With sources."""
        return supply_model(self.problem)

    @cached_property
    def cut_off(self) -> list[Floats]:
        """With sources: the demand, and the customers, that each element alone cuts off."""
        assert self.problem.demand is not None
        assert self.problem.customers is not None
        return self.supply.cut_off(self.problem.demand, self.problem.customers)

    @cached_property
    def supply_points(self) -> tuple[Flags, Flags]:
        """With sources: the links, and the nodes, whose loss alone cuts off the demand of another."""
        problem = self.problem
        assert problem.demand is not None
        links, nodes, _ = problem.by_kind(self.cut_off[0])
        return links > 0, nodes > problem.demand


@dataclass(frozen=True, eq=False)
class Findings:
    figures: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `Summary`."""
    nodes: Mapping[str, Column] = field(default_factory=dict)
    """Fields of `NodeResult`, under their JSON names. A field that no measure gives is null."""
    links: Mapping[str, Column] = field(default_factory=dict)
    groups: Mapping[str, Column] = field(default_factory=dict)
    services: Mapping[str, Column] = field(default_factory=dict)
    notices: tuple[str, ...] = ()

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(
            {**self.figures, **other.figures},
            {**self.nodes, **other.nodes},
            {**self.links, **other.links},
            {**self.groups, **other.groups},
            {**self.services, **other.services},
            (*self.notices, *other.notices),
        )


def by_element(problem: Problem, columns: Mapping[str, Array]) -> Findings:
    """Columns that links, nodes and risk groups all have, in the order of `Problem.down`."""
    split = {name: problem.by_kind(column) for name, column in columns.items()}
    links, nodes, groups = ({name: parts[kind] for name, parts in split.items()} for kind in range(3))
    return Findings(nodes=nodes, links=links, groups=groups)


def take_measures(study: Study, measures: Iterable[Callable[[Study], Findings]]) -> Findings:
    found = Findings()
    for measure in measures:
        found |= measure(study)
    return found
