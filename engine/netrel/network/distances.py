"""Straight-line distances between nodes. A node without coordinates is at no known distance, never at 0."""

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.network.multigraph import Network

EARTH_RADIUS_KM = 6371.0088
KM_PER_UNIT = {"m": 1e-3, "km": 1.0, "ft": 0.3048e-3, "mi": 1.609344}


class Distances:
    """Great-circle distances from latitude and longitude; planar ones from x and y if given their unit."""

    def __init__(self, network: Network, unit: str | None) -> None:
        x, y = network.node_numbers("x"), network.node_numbers("y")
        self._is_planar = unit is not None and not np.isnan(x + y).all()
        if unit is not None and self._is_planar:
            self._points = np.array([x, y]) * KM_PER_UNIT[unit]
        else:
            north, east = (np.radians(network.node_numbers(name)) for name in ("latitude", "longitude"))
            self._points = np.array(
                [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
            )
        self.is_located: Flags = ~np.isnan(self._points.sum(axis=0))
        self._has_any = bool(self.is_located.any())

    def between(self, sources: Integers, targets: Integers) -> Floats:
        """Kilometres from each source (or the only one) to its target, NaN where unknown."""
        if not self._has_any:
            return np.full(len(targets), np.nan)
        straight: Floats = np.sqrt(sum((axis[sources] - axis[targets]) ** 2 for axis in self._points))
        return straight if self._is_planar else 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(straight / 2, 1))
