"""The real networks that ship in the topohub package, named as topohub:GROUP/NAME."""

import json
from difflib import get_close_matches
from importlib.resources import files
from pathlib import Path

from netrel.errors import InputError
from netrel.formats.draft import Draft
from netrel.formats.readers.json_tree import position
from netrel.formats.readers.node_link import from_document
from netrel.formats.readers.sndlib import are_degrees
from netrel.options.reading import ReadingOptions

PREFIX = "topohub:"


def load(address: str, options: ReadingOptions) -> Draft:
    folder = Path(str(files("topohub"))) / "data"
    paths = {path.relative_to(folder).with_suffix("").as_posix(): path for path in folder.rglob("*.json")}
    keys = {key.lower(): key for key in paths}
    wanted = address.removeprefix(PREFIX).lower()
    if wanted not in keys:
        close = [key for key in keys if key.endswith(f"/{wanted}")][:3] or get_close_matches(wanted, keys)
        examples = ", ".join(PREFIX + keys[key] for key in close or ["sndlib/germany50"])
        raise InputError(f"There is no {address}. Try {examples}.")
    key = keys[wanted]
    document = json.loads(paths[key].read_bytes())
    points = [position(node.get("pos")) for node in document["nodes"]]
    # topohub documents degrees and km, but its synthetic graphs and half of SNDlib's lie on a plain canvas.
    on_earth = not key.startswith("gabriel/") and are_degrees([point for point in points if point])
    for node, point in zip(document["nodes"], points, strict=True):
        if point and on_earth:
            del node["pos"]
            node["longitude"], node["latitude"] = point
    for link in document["edges"]:
        link["lengthKm" if on_earth else "drawnLength"] = link.pop("dist", None)
    draft = from_document(PREFIX + key, document, options)
    draft.name = key.partition("/")[2]
    matrix = document["graph"].get("demands", {})
    draft.demands = [
        (one, other, float(traffic)) for one, row in matrix.items() for other, traffic in row.items()
    ]
    return draft
