"""The customer indices of each feeder, region or other part of the network."""

from collections import defaultdict

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.measures.study import Findings, Study
from netrel.network.devices import regions
from netrel.problem.areas import area_property
from netrel.results.estimate import weakest
from netrel.results.notices import notice
from netrel.results.summary import Area

NO_AREA = "(none)"
_MEANS = {
    "saifi": "interruptionsPerYear",
    "saidi_hours": "hoursWithoutSupplyPerYear",
    "maifi": "momentaryPerYear",
}


def findings(study: Study, found: Findings) -> Findings:
    """`found` has each node's figures. Their errors are added up, which holds however they are related."""
    if study.options.areas is None:
        return Findings()
    if "hoursWithoutSupplyPerYear" not in found.nodes:
        words = "There are no indices by area, since there are no supply figures."
        remedy = "Name the sources with {sources}." * (study.sources is None)
        return Findings(notices=(notice("areas-unused", "possible", words, remedy),))
    values = area_property(study.network, study.options) or _feeders(study)
    if not any(values):
        words = "There are no indices by feeder, since no breaker lies next to a source."
        remedy = "Give the breakers, or name a node property with {areas}."
        return Findings(notices=(notice("areas-unused", "possible", words, remedy),))
    labels = [value or NO_AREA for value in values]
    number = {name: at for at, name in enumerate(dict.fromkeys(labels))}
    rows = _rows(list(number), np.array([number[name] for name in labels]), found)
    return Findings({"areas": rows}, {"areaName": labels})


def _rows(names: list[str], area: Integers, found: Findings) -> tuple[Area, ...]:
    def total(weight: str, column: str | None = None) -> Floats:
        values = 1.0 if column is None else np.asarray(found.nodes.get(column, np.nan))
        return np.bincount(area, np.asarray(found.nodes[weight]) * values).astype(np.float64)

    columns = {"customers": total("customers")}
    for error in ("", "Error"):
        ending = error and "_error"
        columns[f"energy_not_supplied{ending}"] = total("demand", f"hoursWithoutSupplyPerYear{error}")
        for name, column in _MEANS.items():
            with np.errstate(invalid="ignore"):
                columns[name + ending] = total("customers", column + error) / columns["customers"]
    method = found.figures["demand_not_supplied"].method
    method = weakest([method, found.figures.get("supply_importance_method", method)])
    is_served = columns["customers"] + total("demand") > 0
    return tuple(
        Area.of(
            name=names[at],
            method=method,
            **{name: column[at] for name, column in columns.items() if not np.isnan(column[at])},
        )
        for at in np.argsort(-total("customers", "hoursWithoutSupplyPerYear"), kind="stable").tolist()
        if is_served[at] or names[at] != NO_AREA
    )


def _feeders(study: Study) -> list[str | None]:
    """What hangs together behind the breakers that bound the sources' zones, named after their links."""
    network, devices, sources = study.network, study.devices, study.sources
    ends, count = network.link_ends, network.node_count
    if devices is None or sources is None or not devices.breaker.any():
        return [None] * count
    zone = regions(ends, count, devices.zone_bounds)
    has_source = np.isin(zone, zone[:count][sources])
    is_head = has_source[ends] != has_source[count:, None]
    part = regions(ends, count, is_head | devices.is_open)
    heads = defaultdict(list)
    for link, side in np.argwhere(is_head & ~devices.is_open).tolist():
        behind = ends[link, side] if has_source[count + link] else count + link
        heads[int(part[behind])].append(network.link_ids[link])
    names = {behind: " + ".join(dict.fromkeys(links)) for behind, links in heads.items()}
    return list(map(names.get, part[:count].tolist()))
