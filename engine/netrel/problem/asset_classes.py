"""The classes of asset that a network's own data suggests, for a planner to give rates to."""

import numpy as np

from netrel.errors import InputError
from netrel.network import Network
from netrel.network.properties import LINK_INPUTS, NODE_INPUTS
from netrel.network.selecting import KIND, Element, Selector, loosely
from netrel.options import Options
from netrel.options.failure_classes import FailureClass
from netrel.options.filters import filter_text
from netrel.problem.availability import has_failure_data
from netrel.problem.failure_data import classes_of, failure_data
from netrel.record import Record

_MOST_CLASSES = 40
_ELEMENTS: tuple[Element, ...] = ("link", "node")


class AssetClass(Record):
    element: Element
    label: str
    where: str
    count: int
    length_km: float | None = None
    """Of those that have a length. Null if a rate per km does not apply."""
    own_count: int = 0
    """How many have failure data of their own, which no class overrides."""
    default_count: int = 0
    """How many have no failure data at all."""
    row: FailureClass | None = None
    """For a class in force, its row. The counts are then of the elements that take data from it."""


class AssetClasses(Record):
    properties: tuple[str, ...]
    """Those with few enough values to group by."""
    by: str
    in_force: tuple[AssetClass, ...]
    """The failure classes in force, in their order."""
    found: tuple[AssetClass, ...]
    """The elements by their value of that property, the most first."""


def asset_classes(network: Network, options: Options, by: str = KIND) -> AssetClasses:
    selectors = {element: Selector(network, element) for element in _ELEMENTS}
    lacking = dict(zip(("node", "link"), (~has for has in has_failure_data(network, options)), strict=True))
    lengths = network.link_numbers("lengthKm")

    def tally(element: Element, chosen: np.ndarray, **fields: object) -> AssetClass:
        lineal = chosen & selectors[element].have_length
        km = float(np.nansum(lengths[lineal])) if lineal.any() else 0
        return AssetClass.of(
            **fields,
            element=element,
            count=int(chosen.sum()),
            length_km=km or None,
            own_count=int((chosen & failure_data(network, options, element).has_own).sum()),
            default_count=int((chosen & lacking[element]).sum()),
        )

    usable = {element: _groupable(network, element, selectors[element]) for element in _ELEMENTS}
    if by not in (properties := tuple(dict.fromkeys([*usable["link"], *usable["node"]]))):
        raise InputError(f"The elements cannot be grouped by {by!r}. Choose from {', '.join(properties)}.")
    found = []
    for element in (element for element in _ELEMENTS if by in usable[element]):
        values, codes = selectors[element].coded(by)
        groups = [
            tally(element, chosen, label=str(value), where=filter_text(by, "=", value))
            for value in dict.fromkeys(values)
            if value is not None and (chosen := np.array([one == value for one in values])[codes]).any()
        ]
        found += sorted(groups, key=lambda group: -group.count)
    given, seen = [], dict.fromkeys(_ELEMENTS, 0)
    for row in classes_of(network, options):
        chosen = failure_data(network, options, row.element).class_of == seen[row.element]
        seen[row.element] += 1
        given.append(tally(row.element, chosen, label=row.label, where=row.where, row=row))
    return AssetClasses(properties=properties, by=by, in_force=tuple(given), found=tuple(found))


def _groupable(network: Network, element: Element, selector: Selector) -> list[str]:
    columns = network.link_properties if element == "link" else network.node_properties
    names = [KIND]
    for name, column in columns.items():
        is_free = name not in (*NODE_INPUTS, *LINK_INPUTS) and loosely(name) != KIND
        if is_free and len({str(cell) for cell in column[:2000]}) <= _MOST_CLASSES:
            values = [value for value in selector.coded(name).values if value is not None]
            are_labels = all(
                isinstance(value, str | int) or (isinstance(value, float) and value % 1 == 0)
                for value in values
            )
            if are_labels and 1 < len(values) <= min(_MOST_CLASSES, selector.count - 1):
                names.append(name)
    return names
