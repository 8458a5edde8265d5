"""Where each element's failure data came from."""

from collections.abc import Sequence

import numpy as np

from netrel.arrays import Integers
from netrel.measures.study import Findings, Study
from netrel.network import Network
from netrel.network.selecting import KIND, Element, Selector, loosely
from netrel.problem.availability import has_failure_data
from netrel.problem.failure_data import failure_data
from netrel.results.summary import AssetCount

_ORIGINS = np.array(["default", "options", "class", "own"], dtype=object)
_ELEMENTS: tuple[Element, ...] = ("node", "link")


def findings(study: Study) -> Findings:
    network, options, columns = study.network, study.options, []
    classes: list[AssetCount] = []
    kinds: list[AssetCount] = []
    for element, has_data in zip(_ELEMENTS, has_failure_data(network, options), strict=True):
        data = failure_data(network, options, element)
        columns.append({"dataOrigin": _ORIGINS[has_data * (1 + data.has_class + 2 * data.has_own)].tolist()})
        if labels := [row.label for row in data.classes]:
            columns[-1]["failureClass"] = np.array([*labels, None], dtype=object)[data.class_of].tolist()
            classes += _counts(network, element, labels, data.class_of)
        if not has_data.all():
            names, codes = _kinds(network, element)
            counts = _counts(network, element, names, np.where(has_data, -1, codes))
            kinds[:0] = sorted((one for one in counts if one.count), key=lambda one: -one.count)
    nodes, links = columns
    return Findings({"failure_classes": tuple(classes), "default_kinds": tuple(kinds)}, nodes, links)


def _kinds(network: Network, element: Element) -> tuple[list[str], Integers]:
    if element == "link" and KIND not in map(loosely, network.link_properties):
        return ["link"], np.zeros(network.link_count, np.int64)
    spellings, codes = Selector(network, element).kinds
    names, distinct = np.unique(spellings, return_inverse=True)
    return names.tolist(), distinct[codes]


def _counts(network: Network, element: Element, names: Sequence[str], codes: Integers) -> list[AssetCount]:
    """The code −1 is for those that are not counted."""
    lengths = np.nan_to_num(network.link_numbers("lengthKm")) if element == "link" else np.zeros(len(codes))
    counts, km = (np.bincount(codes + 1, by, len(names) + 1)[1:].tolist() for by in (None, lengths))
    return [
        AssetCount(name=name, element=element, count=count, length_km=length or None)
        for name, count, length in zip(names, counts, km, strict=True)
    ]
