"""What kind of equipment each node and link is, where a file says so in some other way than by `kind`."""

import re

from netrel.formats.columns.names import first_of, words
from netrel.formats.draft import Links, Nodes
from netrel.network.properties import Column, plain_values
from netrel.network.selecting import KIND, KINDS, loosely

_TYPE_COLUMNS = words("linktype assettype equipmenttype elementtype branchtype equipment type")


def link_kinds(links: Links) -> dict[str, Column]:
    """Nothing for a plain table of lines, since a link without a kind is one."""
    if not len(links) or first_of([KIND], links.columns):
        return {}
    kinds = _from_types(links) or _from_ratios(links) or [_from_title(links)] * len(links)
    return {KIND: kinds} if links.physical or set(kinds) != {"line"} else {}


def node_kinds(nodes: Nodes) -> dict[str, Column]:
    """WNTR's junctions, tanks and reservoirs."""
    if first_of([KIND], nodes.columns) or not (column := first_of(["nodetype"], nodes.columns)):
        return {}
    return {KIND: [str(cell).lower() if cell else None for cell in plain_values(nodes.columns[column])]}


def _from_types(links: Links) -> list[str] | None:
    for column in filter(None, (first_of([name], links.columns) for name in _TYPE_COLUMNS)):
        cells = list(map(str, plain_values(links.columns[column])))
        kinds = {cell: KINDS.get(loosely(cell)) for cell in set(cells)}
        # In a table of switches, the type says which sort each is.
        if any(kinds.values()) and _from_title(links) in ("line", "pipe", "cable"):
            return [kinds[cell] or _from_title(links) for cell in cells]
    return None


def _from_ratios(links: Links) -> list[str] | None:
    """MATPOWER and RTS-GMLC give a line the turns ratio 0."""
    if not (column := first_of(["trratio", *["ratio"] * links.physical], links.columns)):
        return None
    cells = list(map(str, plain_values(links.columns[column])))
    kinds = {cell: "transformer" if re.search("[1-9]", cell) else "line" for cell in set(cells)}
    return list(map(kinds.__getitem__, cells))


def _from_title(links: Links) -> str:
    """From the ids that pandapower and MATPOWER's tables get, or a name such as transformers.csv."""
    if links.physical and links.ids and (prefix := re.match(r"([a-z_3]+):|(switch)\d", links.ids[0])):
        return KINDS.get(loosely(prefix[1] or prefix[2]), "line")
    title = loosely(re.sub(r"\.\w+$", "", links.origin.rpartition("/")[2]))
    return KINDS.get(title) or KINDS.get(re.sub("(?<=ch)es$|s$", "", title), "line")
