"""Each element's failure data: its own, or else its class's, or else that of the options."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from netrel.arrays import Flags, Floats
from netrel.network import Network
from netrel.network.selecting import Element, Selector
from netrel.options import Options
from netrel.options.failure_classes import FailureClass
from netrel.results.notices import Notice, Weight, notice
from netrel.wording import listing

STATED = ("availability", "unavailability", "mtbfHours", "outagesPerYear")
PER_KM, REPAIR = "outagesPerKmYear", "repairHours"
_resolved: WeakKeyDictionary[Network, tuple[Any, dict[Element, "FailureData"]]] = WeakKeyDictionary()


def classes_of(network: Network, options: Options) -> tuple[FailureClass, ...]:
    return tuple(network.failure_classes) if options.failure_classes is None else options.failure_classes


class FailureData:
    """Of the nodes, or of the links. It keeps no reference to the network."""

    def __init__(self, network: Network, element: Element, options: Options) -> None:
        own = network.link_properties if element == "link" else network.node_properties
        selector = Selector(network, element)
        self.count = selector.count
        self._columns: dict[str, Floats] = {
            name: np.asarray(own[name])
            for name in (*STATED, REPAIR, *(PER_KM,) * (element == "link"))
            if name in own
        }
        self.classes = [row for row in classes_of(network, options) if row.element == element]
        self.class_of = np.full(self.count, -1)
        """The class that gives its rate or availability, or else the one that gives its repair time."""
        self._unused: dict[tuple[Weight, str], list[str]] = {}
        per_km = options.outages_per_km_year if element == "link" else None
        if PER_KM in self._columns:
            is_moot = ~selector.have_length & ~(network.link_numbers("lengthKm") > 0)
            self._columns[PER_KM] = np.where(is_moot, np.nan, self._columns[PER_KM])
        self.has_own = self._has_any()
        if self.classes:
            self._apply_classes(selector)
        self.has_class = self._has_any() & ~self.has_own
        if per_km is not None:
            self._fill(PER_KM, selector.have_length & ~self.has_own & ~self.has_class, per_km)

    def numbers(self, name: str) -> Floats:
        """NaN where there is none."""
        return self._columns.get(name, self._nothing)

    @property
    def notices(self) -> Iterator[Notice]:
        for (weight, why), labels in self._unused.items():
            words = f"Failure classes that are not used, because {why}: {listing(labels[:3], len(labels))}."
            yield notice("class-unused", weight, words)

    def gives(self, name: str) -> bool:
        return name in self._columns

    @cached_property
    def _nothing(self) -> Floats:
        nothing = np.full(self.count, np.nan)
        nothing.flags.writeable = False
        return nothing

    def _has_any(self) -> Flags:
        given = [~np.isnan(column) for name, column in self._columns.items() if name != REPAIR]
        return np.asarray(np.any(given, axis=0)) if given else np.zeros(self.count, np.bool_)

    def _fill(self, name: str, chosen: Flags, value: float) -> None:
        self._columns[name] = np.where(chosen, value, self.numbers(name))

    def _apply_classes(self, selector: Selector) -> None:
        """A row that lacks the rate, or the repair time, leaves that to the rows after it."""
        lacks_rate, lacks_repair = ~self.has_own, np.isnan(self.numbers(REPAIR))
        self._columns = {name: column.copy() for name, column in self._columns.items()}
        for number, row in enumerate(self.classes):
            matches, data = selector.passing(row.filters), row.data
            repair = data.pop(REPAIR, None)
            if data.keys() == {PER_KM}:
                matches &= selector.have_length
            rated = np.flatnonzero(matches & lacks_rate if data else ())
            repaired = np.flatnonzero(matches & lacks_repair if repair is not None else ())
            for name, value, chosen in (
                *((*pair, rated) for pair in data.items()),
                (REPAIR, repair, repaired),
            ):
                if len(chosen):
                    if name not in self._columns:
                        self._columns[name] = np.full(self.count, np.nan)
                    self._columns[name][chosen] = value
            lacks_rate[rated] = lacks_repair[repaired] = False
            self.class_of[repaired[self.class_of[repaired] < 0]] = number
            self.class_of[rated] = number
            if not len(rated) + len(repaired):
                self._unused.setdefault(_why_unused(row, selector, matches), []).append(repr(row.label))


def _why_unused(row: FailureClass, selector: Selector, matches: Flags) -> tuple[Weight, str]:
    if unknown := [test.property for test in row.filters if selector.name_of(test.property) is None]:
        return "decisive", f"no {row.element} has a property {unknown[0]!r}"
    if matches.any():
        return "possible", f"their {row.element}s have data of their own, or of an earlier class"
    if selector.passing(row.filters).any():
        return "decisive", "a rate per km applies only to lines and pipes"
    return "possible", f"no {row.element} is in them"


def failure_data(network: Network, options: Options, element: Element) -> FailureData:
    """The last that was worked out for a network is kept, since an analysis asks many times."""
    asked = options.failure_classes, options.outages_per_km_year
    if (kept := _resolved.get(network)) is None or kept[0] != asked:
        kept = _resolved[network] = asked, {}
    if element not in kept[1]:
        kept[1][element] = FailureData(network, element, options)
    return kept[1][element]


def both_kinds(network: Network, options: Options) -> Iterator[FailureData]:
    """Of the nodes, and of the links."""
    return (failure_data(network, options, element) for element in ("node", "link"))
