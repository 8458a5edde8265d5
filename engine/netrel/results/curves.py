"""How reliability depends on availability, and what the degree formulas make of it.

Fields are scalars, lists of numbers and nested records, so that all of it flattens into Neo4j properties.
"""

from netrel.record import Record
from netrel.results.estimate import Measure, Method


class CutSets(Record):
    """How many sets of a given size disconnect the network, from the smallest size that may."""

    sizes: tuple[int, ...]
    counts: tuple[float, ...]
    counts_low: tuple[float, ...]
    counts_high: tuple[float, ...]
    method: Method


class ModelCurve(Record):
    """Reliability when all links, or all nodes, have the same availability and nothing else fails."""

    method: Method
    passes: int | None = None
    """Number of random deletion orders, if sampled."""
    reliabilities: tuple[float, ...]
    """One for each of the availabilities, as in the lists below."""
    unreliabilities: tuple[float, ...]
    unreliabilities_low: tuple[float, ...]
    unreliabilities_high: tuple[float, ...]
    average_reliability: Measure
    """The area under the curve."""
    mean_failures_to_disconnect: Measure | None = None
    """ψ: how many links fail, on average and in random order, until the network is disconnected."""
    availability_needed: Measure | None = None
    """From this availability up, reliability is at least the target. Null if it never is."""
    critical_availability: Measure | None = None
    """From this availability up, reliability is at least 1/e: the middle of the transition."""
    transition_width: Measure | None = None
    """The availability needed for a reliability of 0.99, minus that for 0.01."""
    cut_sets: CutSets | None = None


class ApproximateCurve(Record):
    """What one formula gives. It has no error of its own: the curve of its model shows that."""

    unreliabilities: tuple[float, ...]
    """One for each of the availabilities."""
    average_reliability: float
    mean_failures_to_disconnect: float | None = None
    largest_error: float | None = None
    """The largest difference from the model's curve, over the availabilities above 0."""


class Approximations(Record):
    """The degree formulas. None is a bound."""

    link_stochastic: ApproximateCurve
    link_harmonic: ApproximateCurve
    link_first_order: ApproximateCurve
    link_second_order: ApproximateCurve
    link_chains: ApproximateCurve
    link_bridge_product: ApproximateCurve
    node_stochastic: ApproximateCurve
    node_arithmetic: ApproximateCurve
    node_geometric: ApproximateCurve
    critical_availability: float | None = None
    """1 − φ⁻¹(1/n), to set beside the link curve's criticalAvailability."""
    first_order_unreliability: float
    """The first-order formula with each link's own availability, to set beside the link unreliability."""


class Connectivity(Record):
    """Worst cases for the network as a whole. Exact, or null where that would take too long."""

    link_connectivity: int | None = None
    """The fewest links whose loss disconnects the network."""
    minimum_link_cuts: int | None = None
    """How many such sets of links there are."""
    node_connectivity: int | None = None
    """The fewest nodes whose loss disconnects the rest, or leaves a single node."""
    minimum_node_cuts: int | None = None
    """How many sets of that many nodes disconnect the rest."""
    algebraic_connectivity: float | None = None
    """The second smallest eigenvalue of the Laplacian. Near 0, the network has a bottleneck."""


class Curves(Record):
    """The network's shape, judged apart from its elements' own availabilities."""

    availabilities: tuple[float, ...]
    """Rising from 0 to 1, more closely spaced near 1."""
    link_availability: float
    """The one among them that is nearest to the links' own mean."""
    node_availability: float
    """The one among them that is nearest to the nodes' own mean."""
    target_reliability: float
    largest_component_only: bool = False
    """Whether the network is disconnected, so that these results describe its largest component."""
    link: ModelCurve | None = None
    """Only links fail."""
    node: ModelCurve | None = None
    """Only nodes fail."""
    connectivity: Connectivity | None = None
    approximations: Approximations | None = None
