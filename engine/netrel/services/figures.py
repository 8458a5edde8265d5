"""What is computed about the services, before it is given names."""

from dataclasses import dataclass, field

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.results.estimate import METHODS, Measure, around


@dataclass(frozen=True, eq=False)
class ServiceFigures:
    traffic: Floats
    unavailability: Floats
    errors: Floats
    methods: Integers
    """Positions in `METHODS`."""
    lost_error: Floats
    """One number: the error of the traffic not served."""
    blame: Floats
    """Two rows by element: the traffic not served that goes away if it never fails, and the error of that."""
    routes: dict[int, list[list[int] | None]] = field(default_factory=dict)
    """By service that is not rerouted: the links of its route, and of any backup."""
    shared: dict[int, tuple[list[int], float]] = field(default_factory=dict)
    """By 1+1 service whose routes share more than the ends: what they share, and what that adds."""

    @classmethod
    def all_down(cls, traffic: Floats, element_count: int) -> "ServiceFigures":
        count = len(traffic)
        methods, blame = np.zeros(count, np.int64), np.zeros((2, element_count))
        return cls(traffic, np.ones(count), np.zeros(count), methods, np.zeros(1), blame)

    @property
    def traffic_not_served(self) -> Measure:
        return around(self.traffic @ self.unavailability, self.lost_error[0], METHODS[self.methods.max()])
