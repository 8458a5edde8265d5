"""The Open Fibre Data Standard's JSON: a package of networks, each with nodes and spans."""

import re
from typing import Any

from netrel.errors import InputError
from netrel.formats.draft import Draft
from netrel.formats.maps.frames import WGS84
from netrel.formats.maps.layers import Feature, Layer, geometry_of, read_layers
from netrel.formats.readers.json_tree import identifier, is_json, parse_json
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions


def matches(source: Source) -> bool:
    if not is_json(source) or not re.search(r'"(nodes|spans)"\s*:', source.head):
        return False
    is_package = re.match(r'(?s)\{[^\[]{0,2000}"networks"\s*:\s*\[\s*\{', source.head)
    is_drawn = re.search(r'"(location|route)"\s*:\s*\{\s*"(type|coordinates)"', source.head)
    return bool(is_package or (is_drawn and '"spans"' in source.text))


def parse(source: Source, options: ReadingOptions) -> Draft:
    document = parse_json(source)
    networks = document.get("networks", [document]) if isinstance(document, dict) else document
    if not isinstance(networks, list) or not all(isinstance(network, dict) for network in networks):
        raise InputError(f"{source.name} has no list of networks, as the Open Fibre Data Standard asks.")
    if not any(network.get("nodes") or network.get("spans") for network in networks):
        raise InputError(
            f"{source.name} embeds no nodes or spans. Those it links to are not opened: add them."
        )
    layers = [
        Layer(source.name, _features(source, networks, word, geometry), WGS84, word)
        for word, geometry in (("node", "location"), ("span", "route"))
    ]
    lists = (key for network in networks for key, value in network.items() if isinstance(value, list))
    source.offer("lists", [key for key in lists if key not in ("nodes", "spans")])
    draft = read_layers(source.name, layers, options)
    for links in draft.links:
        links.physical = True
    return draft


def _features(source: Source, networks: list[dict[str, Any]], word: str, geometry: str) -> list[Feature]:
    features: list[Feature] = []
    for number, network in enumerate(networks, 1):
        owner = {"network": {"id": identifier(network) or str(number)}}
        items = network.get(f"{word}s") or []
        for item in items if isinstance(items, list) else [items]:
            where = f"{source.name}, {word} {len(features) + 1}"
            if not isinstance(item, dict):
                raise InputError(f"{where}: expected an object with an id.")
            own = {name: value for name, value in item.items() if name != geometry}
            parts = geometry_of(item.get(geometry), where)[1]
            features.append(
                Feature(len(features) + 1, own | owner, "line" if word == "span" else "point", parts)
            )
    return features
