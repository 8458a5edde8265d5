"""WNTR's JSON, in which all values are in SI units."""

import re
from statistics import fmean
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft, flattened
from netrel.formats.readers.json_tree import is_json, parse_json, position
from netrel.formats.readers.node_link import from_document
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

_ACTION = re.compile(r"(?i)\w+ (\S+) (?:STATUS|SETTING|BASE_SPEED|SPEED) (?:IS|=) (\S+)")


def matches(source: Source) -> bool:
    return is_json(source) and re.search(r'"version"\s*:\s*"wntr-', source.head) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    model = parse_json(source)
    nodes, links, controls = (_objects(source, model, key) for key in ("nodes", "links", "controls"))
    multiplier = flattened(model).get("options_hydraulic_demand_multiplier", 1)
    means = _pattern_means(source, model) if options.demand_patterns else {}
    for node in nodes:
        if point := position(node.pop("coordinates", None)):
            node["x"], node["y"] = point
        if series := _objects(source, node, "demand_timeseries_list"):
            total = sum(
                _number(source, one.get("base_val")) * means.get(str(one.get("pattern_name") or ""), 1)
                for one in series
            )
            node["base_demand"] = total * _number(source, multiplier)
        node.pop("demand_timeseries_list", None)
    places = {str(node.get("name")): [node["x"], node["y"]] for node in nodes if node.keys() >= {"x", "y"}}
    for link in links:
        bends, ends = link.pop("vertices", None), (link.get(f"{end}_node_name") for end in ("start", "end"))
        start, end = (places.get(str(node)) for node in ends)
        if isinstance(bends, list) and bends and start and end:
            link["shape"] = [*start, *(value for bend in bends for value in position(bend) or ()), *end]
        link["id"] = link.get("name")
    draft = from_document(source.name, {"nodes": nodes, "links": links}, options)

    actions = [control.get(key) for control in controls for key in ("then_actions", "else_actions")]
    settings = [_ACTION.match(str(text)) for texts in actions if isinstance(texts, list) for text in texts]
    opened = {found[1] for found in settings if found and found[2].upper() not in ("CLOSED", "0", "0.0")}
    closed = [
        (link.get("initial_status") == "Closed" or link.get("base_speed") == 0)
        and not (str(link["id"]) in opened or link.get("speed_pattern_name"))
        for link in links
    ]
    draft.links[0].closed = np.array(closed, np.bool_)
    lists = [key for key, value in model.items() if isinstance(value, list) and value]
    source.offer("lists", [key for key in lists if key not in ("nodes", "links", "controls", "patterns")])
    times = "" if multiplier == 1 else f", times the demand multiplier of {multiplier}"
    times = ", each times the mean of its pattern" * bool(means) + times
    draft.notices.append(
        f"{source.name}: demand is the sum of base demands in m³/s{times}. Links that start closed are "
        "counted if a control opens them."
    )
    return draft


def _pattern_means(source: Source, model: Any) -> dict[str, float]:
    """By name. Under "" is that of the demands which name no pattern."""
    means = {
        str(pattern.get("name")): fmean(_number(source, factor) for factor in factors)
        for pattern in _objects(source, model, "patterns")
        if isinstance(factors := pattern.get("multipliers"), list) and factors
    }
    usual = flattened({"options": model.get("options")}).get("options_hydraulic_pattern")
    return means and means | {"": means.get(str(usual), 1.0)}


def _objects(source: Source, owner: Any, key: str) -> list[dict[str, Any]]:
    items = owner.get(key) or [] if isinstance(owner, dict) else None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{source.name}: {key!r} is not a list of objects. Write it again with write_json.")
    return items


def _number(source: Source, value: Any) -> float:
    value = scalar(value) if isinstance(value, str) else value
    if type(value) not in (int, float) or abs(value) > 1e100:
        raise InputError(
            f"{source.name}: a demand or its multiplier is no number. Write it again with write_json."
        )
    return float(value)
