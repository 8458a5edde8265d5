"""What a measure or a question is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from netrel.arrays import Array, Flags, Floats, Integers
from netrel.measures.frequency import with_frequency
from netrel.network import Network
from netrel.network.devices import Devices, regions
from netrel.network.properties import Column
from netrel.options import Options
from netrel.problem import MODELS, Problem
from netrel.problem.supply import sources_of
from netrel.results.estimate import Estimate
from netrel.results.notices import Notice
from netrel.results.summary import NetworkFacts
from netrel.runner import Runner
from netrel.structure import WeakPoints, weak_points


@dataclass(frozen=True, eq=False)
class Study:
    """One network under one set of options. What several measures need is computed once, when first asked."""

    network: Network
    problem: Problem
    options: Options
    runner: Runner
    find_weak_points: Callable[[Problem, Flags | None], WeakPoints] = weak_points
    original: Network | None = None
    """If the network is a changed copy: what it was before, so that like can be compared with like."""

    @classmethod
    def of(cls, network: Network, options: Options, runner: Runner | None = None) -> Self:
        return cls(network, Problem.of(network, options), options, runner or Runner())

    @cached_property
    def sources(self) -> Flags | None:
        return sources_of(self.network, self.options)

    @cached_property
    def devices(self) -> Devices | None:
        return Devices.of(self.network)

    @cached_property
    def new_link_devices(self) -> Devices | None:
        """With devices: those that a new link gets."""
        fed = np.zeros(self.network.node_count, np.bool_) if self.sources is None else self.sources
        return self.devices and self.devices.for_new_link(self.network.link_ends, fed)

    @cached_property
    def segments(self) -> Integers | None:
        """With devices: the segment of each node and then each link."""
        network = self.network
        return self.devices and regions(network.link_ends, network.node_count, self.devices.segment_bounds)

    @cached_property
    def weak(self) -> WeakPoints:
        self.runner.report("Finding bridges and cut nodes")
        return self.find_weak_points(self.problem, self.sources)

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


@dataclass(frozen=True, eq=False)
class Findings:
    figures: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `Summary`."""
    nodes: Mapping[str, Column] = field(default_factory=dict)
    """Fields of `NodeResult`, under their JSON names. A field that no measure gives is null."""
    links: Mapping[str, Column] = field(default_factory=dict)
    groups: Mapping[str, Column] = field(default_factory=dict)
    services: Mapping[str, Column] = field(default_factory=dict)
    facts: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `NetworkFacts`."""
    notices: tuple[Notice, ...] = ()

    def __or__(self, other: "Findings") -> "Findings":
        merged = {name: {**own, **vars(other)[name]} for name, own in vars(self).items() if name != "notices"}
        return Findings(**merged, notices=(*self.notices, *other.notices))

    @property
    def summary(self) -> dict[str, Any]:
        return {**self.figures, "network": NetworkFacts(**self.facts)}


def by_element(problem: Problem, columns: Mapping[str, Array]) -> Findings:
    """Columns that nodes, links and risk groups all have, in the order of `Problem.down`."""
    split = {name: problem.by_kind(column) for name, column in columns.items()}
    nodes, links, groups = ({name: parts[kind] for name, parts in split.items()} for kind in range(3))
    return Findings(nodes=nodes, links=links, groups=groups)


def share_of(parts: Floats, whole: float) -> Floats:
    # Sampling noise can push a share past the whole. Adding 0.0 turns −0.0 into 0.0.
    return np.minimum(parts / whole if whole else 0 * parts, 1.0) + 0.0
