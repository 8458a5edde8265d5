"""Data that the last files gave and the new ones lack, as when a table of nodes or valves is left out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from netrel.network import Network
from netrel.network.properties import DEVICE_PROPERTIES, LINK_INPUTS, NODE_INPUTS, plain_values
from netrel.wording import counted, listing
from netrel_schema.database.connection import Properties
from netrel_schema.importing.journal import journal_of, links_of, rows
from netrel_schema.importing.matching import match_links

FAILURE_DATA = ("availability", "unavailability", "mtbfHours", "outagesPerYear", "outagesPerKmYear")
"""Each overrides those after it."""
_MOST_COLUMNS = 12


def dropped_values(old: Properties, new: Properties) -> Iterator[tuple[str, Any]]:
    """Of one element. Each comes with the value that would keep it."""
    for name, value in old.items():
        if name in DEVICE_PROPERTIES and isinstance(value, list):
            # A switch that has become a breaker is not lost.
            kinds = DEVICE_PROPERTIES if name in ("breakerAt", "switchAt") else (name,)
            # Nor is the open end of a tie, if the new files say themselves whether it is one.
            is_restated = name == "openAt" and ("normallyOpen" in new or name in new)
            if not is_restated and (lost := set(value).difference(*(new.get(kind, ()) for kind in kinds))):
                yield name, sorted({*new.get(name, ()), *lost})
        elif name in FAILURE_DATA and not new.keys().isdisjoint(FAILURE_DATA):
            continue  # It is replaced. If kept, it might override what replaces it.
        elif name not in new and value not in ("", []) and value is not False:
            yield name, value


def describe_dropped(counts: Counter[tuple[str, str]]) -> list[str]:
    """`counts` goes by the kind of element and the property."""
    words = {"switchAt": "switches or valves", "breakerAt": "breakers", "isSource": "the mark as a source"}
    words |= {"recloserAt": "reclosers", "remoteAt": "remote control", "openAt": "open ends"}
    used = {key: count for key, count in counts.items() if key[1] in (*NODE_INPUTS, *LINK_INPUTS)}
    lines = [f"{words.get(name, name)} on {counted(count, noun)}" for (noun, name), count in used.items()]
    for noun in ("node", "link"):
        if others := [repr(name) for kind, name in counts if kind == noun and (kind, name) not in used]:
            columns = listing(others[:_MOST_COLUMNS], len(others))
            lines.append(f"values of {noun}s under {columns}")
    return lines


def with_data_kept(network: Network, last: Properties) -> Network:
    """With what it lacks of the last files' journal, on the nodes and links that it still has."""
    journal = journal_of(network)
    old_nodes = {row["id"]: row for row in rows(last["nodes"])}
    links = list(links_of(journal))
    old_links = [replace(link, origin=link.properties) for link in links_of(last)]
    match_links(links, old_links, last["links"]["id"])
    originals = {stored: name for name, stored in last["renamed"].items()}
    counts: Counter[tuple[str, str]] = Counter()

    def filled(noun: str, columns: Any, pairs: list[tuple[Properties, Properties]]) -> Properties:
        added: Properties = {}
        for at, pair in enumerate(pairs):
            for stored, value in dropped_values(*pair):
                if (name := originals.get(stored, stored)) not in added:
                    added[name] = plain_values(columns.get(name, [None] * len(pairs)))
                added[name][at] = value
                counts[noun, name] += 1
        return {**columns, **added}

    node_pairs = [(old_nodes.get(row["id"], {}), row) for row in rows(journal["nodes"])]
    link_pairs = [(link.match.properties if link.match else {}, link.properties) for link in links]
    nodes = filled("node", network.node_properties, node_pairs)
    lines = filled("link", network.link_properties, link_pairs)
    said = [f"Kept from the files that were imported before: {', '.join(describe_dropped(counts))}."]
    notices = (*network.notices, *said * bool(counts))
    return replace(network, node_properties=nodes, link_properties=lines, notices=notices)
