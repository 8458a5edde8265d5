"""A file's network as it is saved before it is applied. The next import compares with it."""

from collections.abc import Iterator, Mapping

import numpy as np

from netrel.errors import InputError
from netrel.network import Network, rows_of
from netrel.network.properties import Column
from netrel_schema.database.connection import Properties
from netrel_schema.database.values import prefixed, storable
from netrel_schema.importing.matching import Link
from netrel_schema.networks import catalog
from netrel_schema.networks.columns import POSITION

_LONGEST_ID = 1000


def journal_of(network: Network) -> Properties:
    """The network as columns that Neo4j can hold, under names that are free."""
    node_ids, link_ids = list(map(str, network.node_ids)), list(map(str, network.link_ids))
    if len(set(node_ids)) < len(node_ids):
        raise InputError("Two nodes have ids that are the same as text, such as 1 and '1'. Rename one.")
    if len(longest := max(node_ids, key=len, default="")) > _LONGEST_ID:
        raise InputError(
            f"The node id {longest[:40]!r}… is longer than {_LONGEST_ID} characters. Shorten it."
        )
    reserved = catalog.written_properties(catalog.DEFAULT_PREFIX) | {"id", POSITION, ""}
    renamed: dict[str, str] = {}

    def columns(given: Mapping[str, Column], ids: list[str], taken: set[str]) -> Properties:
        stored: Properties = {"id": ids, POSITION: np.arange(len(ids))}
        for original, column in given.items():
            name = original.replace("\0", " ")
            while name in taken or (name != original and (name in given or name in stored)):
                name = prefixed("file", name)
            if name != original:
                renamed[original] = name
            is_numeric = isinstance(column, np.ndarray) and column.dtype.kind in "fib"
            stored[name] = column if is_numeric else list(map(storable, column))
        return stored

    return {
        "nodes": columns(network.node_properties, node_ids, reserved | {"network"}),
        "links": columns(network.link_properties, link_ids, reserved),
        "ends": network.link_ends,
        "renamed": renamed,
    }


def rows(columns: Properties) -> list[Properties]:
    return rows_of(columns, len(columns["id"]))


def links_of(journal: Properties) -> Iterator[Link]:
    ids = journal["nodes"]["id"]
    for (source, target), row in zip(journal["ends"].tolist(), rows(journal["links"]), strict=True):
        yield Link((ids[source], ids[target]), row)
