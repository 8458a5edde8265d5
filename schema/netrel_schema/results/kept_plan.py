"""The rest of a plan of which part was accepted. It stands in for a new plan until anything else changes."""

import json
from dataclasses import dataclass
from typing import Self

from netrel.options import Options
from netrel.results.analysis import Analysis
from netrel.results.plan import SwitchRecommendation
from netrel_schema.database.connection import Properties


@dataclass(frozen=True)
class KeptPlan:
    revision: int
    fingerprint: str
    options: str
    """These three are the network's just after the accept."""
    rows: list[Properties]
    """The links and switches that are not built yet, as they were recommended."""

    @classmethod
    def of(cls, stored: Properties) -> Self | None:
        return cls(**json.loads(stored["keptPlan"])) if stored.get("keptPlan") else None

    def to_text(self) -> str:
        return json.dumps(vars(self))

    def fits(self, stored: Properties, fingerprint: str | None) -> bool:
        return bool(self.rows) and (fingerprint, stored.get("options")) == (self.fingerprint, self.options)

    def narrowed(self, options: Options) -> Options:
        """Options under which the planner evaluates these links, and looks for no others."""
        links = [row for row in self.rows if "link" not in row]
        fields = ("source", "target", "cost", "availability", "lengthKm")
        changes = {
            "candidates": [{name: row.get(name) for name in fields} for row in links] or None,
            "addLinks": len(links),
            "addSwitches": len(self.rows) - len(links),
            "budget": None,
        }
        if len(links) == len(self.rows):
            changes["switchCost"] = None
        return Options.of(**options.given() | changes)

    def ranked(self, analysis: Analysis) -> Analysis:
        """An analysis under `narrowed` options, with the ranks that the planner was first shown."""
        unlisted = [row for row in self.rows if "link" not in row]
        links = []
        for link in analysis.recommendations:
            row = next(
                row for row in unlisted if {row["source"], row["target"]} == {link.source, link.target}
            )
            unlisted.remove(row)
            links.append(link.model_copy(update={"rank": row["rank"]}))
        warnings = [
            "Part of the plan is built, and the rest keeps its ranks. `netrel run` makes a new plan.",
            *(
                f"Rank {row['rank']} of the plan no longer gains anything, so it is not listed."
                for row in unlisted
            ),
        ]
        if (order := [link.rank for link in links]) != sorted(order):
            warnings.append(f"The links' figures assume this order: {', '.join(map(str, order))}.")
        switches = [SwitchRecommendation.model_validate(row) for row in self.rows if "link" in row]
        if [(one.link, one.node) for one in switches] == [(one.link, one.node) for one in analysis.switches]:
            pairs = zip(analysis.switches, switches, strict=True)
            switches = [new.model_copy(update={"rank": old.rank}) for new, old in pairs]
        else:
            warnings.append("The switches' figures are those from before part of the plan was built.")
        return analysis.model_copy(
            update={
                "recommendations": tuple(links),
                "switches": tuple(switches),
                "warnings": (*warnings, *analysis.warnings),
            }
        )
