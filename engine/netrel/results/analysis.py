"""Everything that is known about a network after one run."""

from typing import Any, Self

import numpy as np
from pydantic import Field, InstanceOf

from netrel.errors import InputError
from netrel.network import as_network
from netrel.network.properties import take
from netrel.results.elements import ResultTable
from netrel.results.summary import Outages, Summary

__all__ = ["Analysis", "Outages", "Summary"]


class Analysis(Summary):
    """The summary, and a row for every node, link and service."""

    nodes: InstanceOf[ResultTable] = Field(exclude=True, repr=False)
    links: InstanceOf[ResultTable] = Field(exclude=True, repr=False)
    services: InstanceOf[ResultTable] = Field(default=ResultTable({"id": ()}), exclude=True, repr=False)

    def _repr_html_(self) -> str:
        from netrel.notebook import analysis_html

        return analysis_html(self, self.nodes, self.links, self.services)

    def with_columns(self, network: Any, *names: str) -> Self:
        """With the network's own properties, such as material, in the rows of its nodes and links.

        Without `names`, all of them. One that is called like a result comes with "own_" before its name.
        """
        network = as_network(network)
        sides = {
            "nodes": (list(map(str, network.node_ids)), network.node_properties),
            "links": (list(network.link_ids), network.link_properties),
        }
        known = [name for _, columns in sides.values() for name in columns]
        if unknown := [name for name in names if name not in known]:
            raise InputError(f"The network has no property {unknown[0]!r}. It has: {', '.join(known)}.")
        tables = {}
        for side, (ids, columns) in sides.items():
            results = getattr(self, side).columns
            positions = dict(zip(ids, range(len(ids)), strict=True))
            if missing := [key for key in results["id"] if key not in positions]:
                raise InputError(
                    f"The network has no {side[:-1]} {missing[0]!r}. Give the one that was analysed."
                )
            order = np.array([positions[key] for key in results["id"]], np.int64)
            own = {
                f"own_{name}" if name in results else name: take(column, order)
                for name, column in columns.items()
                if name in (names or columns) and (side, name) != ("nodes", "name")
            }
            tables[side] = ResultTable({**results, **own})
        return self.model_copy(update=tables)

    def to_dict(self) -> dict[str, Any]:
        """The JSON that `netrel analyze --json` prints."""
        return super().to_dict() | {
            name: list(getattr(self, name)) for name in ("nodes", "links", "services")
        }
