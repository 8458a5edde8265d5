"""EPANET water networks. Pipes, pumps and valves are links; reservoirs and tanks are sources."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable
from statistics import fmean
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft, Listing
from netrel.formats.quoting import quoted
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

Sections = dict[str, list[tuple[int, list[str]]]]

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_METRIC_FLOWS = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI")
_US_FLOWS = ("CFS", "GPM", "MGD", "IMGD", "AFD")
# section: (kind of element, the fields after its ids)
_NODES = {
    "JUNCTIONS": ("junction", ("elevation",)),
    "RESERVOIRS": ("reservoir", ("head",)),
    "TANKS": ("tank", ("elevation",)),
}
_LINKS = {
    "PIPES": ("pipe", ("length", "diameter", "roughness")),
    "PUMPS": ("pump", ()),
    "VALVES": ("valve", ("diameter", "valveType")),
}
_USED = (
    *_NODES,
    *_LINKS,
    "DEMANDS",
    "PATTERNS",
    "STATUS",
    "CONTROLS",
    "RULES",
    "OPTIONS",
    "COORDINATES",
    "VERTICES",
    "CONDUITS",
)


def matches(source: Source) -> bool:
    return re.search(r"(?im)^[ \t]*\[(JUNCTIONS|RESERVOIRS|PIPES)\]", source.head) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    sections = _sections(source)
    if sections["CONDUITS"]:
        raise InputError(f"{source.name} is a SWMM model, not EPANET. Export its conduits as a table.")
    if not any(sections[name] for name in _LINKS):
        raise InputError(f"{source.name} has no [PIPES], [PUMPS] or [VALVES]. Is it a whole EPANET file?")
    draft = Draft(declares_nodes=True)
    means = _pattern_means(source, sections) if options.demand_patterns else {}
    flow = _flow_unit(source, sections, bool(means), draft.notices)
    nodes = _nodes(source, sections, means, draft.notices)
    draft.nodes.append(nodes.nodes())
    links = _links(source, sections, 0.001 if flow in _METRIC_FLOWS else 0.0003048)
    _add_shapes(source, sections, nodes, links)
    source.offer("sections", [f"[{name}]" for name in sections if name not in (*_USED, "TITLE")])

    shut = np.array([row["initialStatus"] == "closed" for row in links.rows])
    opened = _opened_by_controls(sections)
    controlled = shut & np.array([key[0] in opened for key in links.keys])
    draft.links.append(links.links(physical=True, closed=shut & ~controlled))
    if controlled.any():
        draft.notices.append(
            f"{source.name}: closed links counted, since a control opens them: {controlled.sum()}."
        )
    if one_way := sum(row["kind"] == "pump" or row["initialStatus"] == "cv" for row in links.rows):
        draft.notices.append(f"{source.name}: pumps and check valves taken to connect both ways: {one_way}.")
    return draft


def _sections(source: Source) -> Sections:
    sections: Sections = defaultdict(list)
    current = None
    for line, whole in enumerate(source.text.split("\n"), 1):
        text = whole.partition(";")[0].strip()
        if text.startswith("["):
            heading = text[1:].partition("]")[0].strip().upper()
            if heading == "END":
                break
            # Some writers use the singular.
            current = next((name for name in _USED if heading in (name, name[:-1])), heading)
        elif text and current:
            words = [inside or word for inside, word in _WORD.findall(text)] if '"' in text else text.split()
            sections[current].append((line, words))
    return sections


def _flow_unit(source: Source, sections: Sections, has_patterns: bool, notices: list[str]) -> str:
    flow, basis = "GPM", " (EPANET's default, as [OPTIONS] gives no Units)"
    for line, words in sections["OPTIONS"]:
        if words[0].upper().startswith("UNIT") and words[1:]:
            flow, basis = words[1].upper(), ""
            if flow not in _METRIC_FLOWS + _US_FLOWS:
                raise source.error(line, f"{quoted(words[1])} is not a flow unit such as GPM or LPS.")
    times = " times the mean of its pattern" if has_patterns else ""
    notices.append(
        f"{source.name}: reservoirs and tanks are the sources. Demand is the base demand in {flow}"
        f"{times}, and lengths are read in {'metres' if flow in _METRIC_FLOWS else 'feet'}{basis}."
    )
    return flow


def _number(source: Source, line: int, words: list[str], index: int, what: str) -> float:
    value = scalar(words[index]) if index < len(words) else ""
    if isinstance(value, str):
        raise source.error(line, f"the {what} is {quoted(value)}. Give a number, with a decimal point.")
    return float(value)


def _pattern_means(source: Source, sections: Sections) -> dict[str, float]:
    """By id. Under "" is that of the demands which name no pattern."""
    factors: dict[str, list[float]] = defaultdict(list)
    for line, words in sections["PATTERNS"]:
        factors[words[0]] += (_number(source, line, words, at, "multiplier") for at in range(1, len(words)))
    means = {pattern: fmean(values or [1]) for pattern, values in factors.items()}
    usual = [
        words[1] for _, words in sections["OPTIONS"] if words[0].upper().startswith("PATT") and words[1:]
    ]
    return means and means | {"": means.get(usual[-1] if usual else "1", 1.0)}


def _nodes(source: Source, sections: Sections, means: dict[str, float], notices: list[str]) -> Listing:
    def demand(line: int, words: list[str], index: int) -> float:
        pattern = words[index + 1] if words[index + 1 :] else ""
        if means and pattern not in means:
            notices.append(
                f"{source.name}: there is no pattern {quoted(pattern)}, so its mean is taken as 1."
            )
        return _number(source, line, words, index, "demand") * means.get(pattern, 1)

    nodes = Listing(source.name)
    rows: dict[str, dict[str, Any]] = {}
    for section, (kind, fields) in _NODES.items():
        for line, words in sections[section]:
            row = {"kind": kind, "isSource": kind != "junction"}
            rows[words[0]] = row | dict(zip(fields, map(scalar, words[1:]), strict=False))
            if kind == "junction":
                rows[words[0]]["demand"] = demand(line, words, 2) if words[2:] else 0.0
            nodes.add_node(line, words[0], rows[words[0]])
    # A junction's entries in [DEMANDS] replace the one on its own line.
    listed: dict[str, float] = defaultdict(float)
    for line, words in sections["DEMANDS"]:
        if words[0] in rows and rows[words[0]]["kind"] != "junction":
            notices.append(f"{source.name}: demand on reservoirs and tanks is left out, as in EPANET.")
        elif words[0] in rows:
            listed[words[0]] += demand(line, words, 1)
            rows[words[0]]["demand"] = listed[words[0]]
        elif not words[0].upper().startswith("MULT"):
            raise source.error(line, f"there is no node {quoted(words[0])}. Add it, or remove its demand.")
    for line, words in sections["COORDINATES"]:
        if words[0] in rows:
            for index, axis in enumerate("xy", 1):
                rows[words[0]][axis] = _number(source, line, words, index, f"{axis} coordinate")
    if (multiplier := _demand_multiplier(source, sections, rows)) != 1:
        notices.append(f"{source.name}: demand is multiplied by {multiplier:g}, as the file says.")
        for junction in (node for node in rows.values() if "demand" in node):
            junction["demand"] *= multiplier
    inflows = [row for row in rows.values() if row.get("demand", 0) < 0]
    for inflow in inflows:
        inflow |= {"inflow": -inflow["demand"], "demand": 0.0, "isSource": True}
    if inflows:
        notices.append(f"{source.name}: junctions with a negative demand taken as sources: {len(inflows)}.")
    return nodes


def _demand_multiplier(source: Source, sections: Sections, nodes: Container[str]) -> float:
    """The last that the file gives, in [OPTIONS] or the old way in [DEMANDS]."""
    given = [
        (line, words)
        for line, words in sections["OPTIONS"]
        if words[0].upper().startswith("DEMA") and words[2:] and not words[1].upper().startswith("MODEL")
    ]
    given += [(line, words) for line, words in sections["DEMANDS"] if words[0] not in nodes]
    if not given:
        return 1
    line, words = max(given)
    multiplier = _number(
        source, line, words, 2 if words[0].upper().startswith("DEMA") else 1, "demand multiplier"
    )
    if multiplier < 0:
        raise source.error(line, "the demand multiplier is negative. Give a number above 0.")
    return multiplier


def _add_shapes(source: Source, sections: Sections, nodes: Listing, links: Listing) -> None:
    bends: dict[str, list[float]] = defaultdict(list)
    for line, words in sections["VERTICES"]:
        bends[words[0]] += (_number(source, line, words, index, "coordinate") for index in (1, 2))
    places = {
        key[0]: [row["x"], row["y"]] for key, row in zip(nodes.keys, nodes.rows, strict=True) if "x" in row
    }
    for (link, start, end), row in zip(links.keys, links.rows, strict=True):
        if link in bends and start in places and end in places:
            row["shape"] = places[start] + bends[link] + places[end]


def _links(source: Source, sections: Sections, km_per_unit: float) -> Listing:
    links = Listing(source.name)
    rows: dict[str, dict[str, Any]] = {}
    for section, (kind, fields) in _LINKS.items():
        for line, words in sections[section]:
            if len(words) < 3:
                raise source.error(line, f"a {kind} needs an id and two nodes. Is the file cut short?")
            row: dict[str, Any] = {"kind": kind, "initialStatus": "open"}
            row |= dict(zip(fields, map(scalar, words[3:]), strict=False))
            if kind == "pipe":
                row["lengthKm"] = _number(source, line, words, 3, "length") * km_per_unit
                # The minor loss before the status may be left out.
                states = [word.lower() for word in words[6:8] if word.lower() in ("closed", "cv")]
                row["initialStatus"] = states[0] if states else "open"
            elif kind == "pump":
                settings = dict(zip((word.upper()[:4] for word in words[3::2]), words[4::2], strict=False))
                row["initialStatus"] = "closed" if scalar(settings.get("SPEE", "1")) == 0 else "open"
            rows[words[0]] = row
            links.add_link(line, words[1], words[2], row, words[0])
    for line, words in sections["STATUS"]:
        _set_status(source, line, words, rows)
    return links


def _set_status(source: Source, line: int, words: list[str], rows: dict[str, dict[str, Any]]) -> None:
    setting = scalar(words[-1])
    status = next((word for word in ("open", "closed", "active") if words[-1].lower().startswith(word)), None)
    if len(words) not in (2, 3) or (status is None and isinstance(setting, str)):
        raise source.error(
            line, f"expected a link's id and Open, Closed or a number, not {quoted(' '.join(words))}."
        )
    if len(words) == 2 and words[0] not in rows:
        raise source.error(line, f"there is no link {quoted(words[0])}. Add it, or remove its status.")
    for row in (
        [rows[words[0]]] if len(words) == 2 else [rows[link] for link in _between(words[0], words[1], rows)]
    ):
        # A number is a pump's speed or a valve's setting, and means nothing to a pipe.
        if row["initialStatus"] == "cv":
            continue
        if status in ("open", "closed"):
            row["initialStatus"] = status
        elif row["kind"] != "pipe" and str(row.get("valveType")).upper() != "GPV":
            row["initialStatus"] = "closed" if row["kind"] == "pump" and setting == 0 else "open"


def _between(first: str, last: str, links: Iterable[str]) -> list[str]:
    """By the numbers that ids start with if both bounds have one, and otherwise as text."""

    def leading(text: str) -> int:
        return int(digits[0]) if (digits := re.match("[0-9]{1,18}", text)) else 0

    if leading(first) and leading(last):
        return [link for link in links if leading(first) <= leading(link) <= leading(last)]
    return [link for link in links if first <= link <= last]


def _opened_by_controls(sections: Sections) -> set[str]:
    """The links that a control or a rule's action sets to anything but closed."""
    settings = [
        (words[1], words[2])
        for _, words in sections["CONTROLS"]
        if words[2:] and words[-1].upper() != "DISABLED"
    ]
    is_action, rule_start = False, len(settings)
    for _, words in sections["RULES"]:
        keyword = words[0].upper()
        is_action = keyword in ("THEN", "ELSE") or (is_action and keyword == "AND")
        if keyword == "RULE":
            rule_start = len(settings)
        elif keyword == "DISABLED":
            del settings[rule_start:]
        elif is_action and words[4:]:
            settings.append((words[2], words[-1]))
    opened = {link for link, setting in settings if setting.upper() != "CLOSED" and scalar(setting) != 0}
    # A speed pattern starts a pump too.
    return opened | {words[0] for _, words in sections["PUMPS"] if "PATTERN" in map(str.upper, words[3:])}
