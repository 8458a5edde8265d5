"""Everything that is known about a network after one run."""

from typing import Any

from pydantic import Field, InstanceOf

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

    def to_dict(self) -> dict[str, Any]:
        """The JSON that `netrel analyze --json` prints."""
        return super().to_dict() | {
            name: list(getattr(self, name)) for name in ("nodes", "links", "services")
        }
