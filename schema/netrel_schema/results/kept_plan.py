"""The rest of a plan of which part was accepted. It stands in for a new plan until anything else changes."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from netrel.options import Options
from netrel.options.changes import Changes, LinkEnd
from netrel.record import Record
from netrel.results.analysis import Analysis
from netrel.results.notices import notice
from netrel.results.plan import Recommendation, Step, SwitchRecommendation, link_changes
from netrel_schema.database.connection import Properties


def open_rows(summary: Properties) -> list[Properties]:
    """The steps of an analysis's plan, each with the further fields that its kind has."""
    rows: dict[int, Properties] = {}
    for name in ("steps", "recommendations", "switches"):
        for row in summary.get(name, ()):
            rows[row["rank"]] = rows.get(row["rank"], {}) | row
    return list(rows.values())


def as_step(row: Properties, options: Options) -> Properties:
    """The row with its `kind` and `changes`, which earlier releases did not store."""
    if "kind" in row:
        return row
    if "link" in row:
        kind, changes = "switch", Changes(add_switch=(LinkEnd(link=row["link"], node=row["node"]),))
    else:
        kind, changes = "link", link_changes(row, options)
    return row | {"kind": kind, "changes": changes.model_dump(mode="json", exclude_defaults=True)}


@dataclass(frozen=True)
class KeptPlan:
    revision: int
    fingerprint: str
    options: str
    """These three are the network's just after the accept."""
    rows: list[Properties]
    """The steps that are not built yet, as they were recommended."""

    @classmethod
    def of(cls, stored: Properties) -> Self | None:
        if not stored.get("keptPlan"):
            return None
        fields = json.loads(stored["keptPlan"])
        options = Options.of(**json.loads(fields["options"] or "{}"))
        return cls(**fields | {"rows": [as_step(row, options) for row in fields["rows"]]})

    def _of_kind(self, kind: str) -> list[Properties]:
        return [row for row in self.rows if row["kind"] == kind]

    def to_text(self) -> str:
        return json.dumps(vars(self))

    def fits(self, stored: Properties, fingerprint: str | None) -> bool:
        return bool(self.rows) and (fingerprint, stored.get("options")) == (self.fingerprint, self.options)

    def narrowed(self, options: Options) -> Options:
        """Options under which the planner evaluates these links, and looks for no others."""
        links, switches = self._of_kind("link"), self._of_kind("switch")
        fields = ("source", "target", "cost", "availability", "lengthKm")
        changes = {
            "candidates": [{name: row.get(name) for name in fields} for row in links] or None,
            "addLinks": len(links),
            "addSwitches": len(switches),
            "budget": None,
        }
        if not switches:
            changes["switchCost"] = None
        return Options.of(**options.given() | changes)

    def ranked(self, analysis: Analysis) -> Analysis:
        """An analysis under `narrowed` options, with the ranks that the planner was first shown."""
        unlisted, ranks = self._of_kind("link"), {}
        for link in analysis.recommendations:
            row = next(
                row for row in unlisted if {row["source"], row["target"]} == {link.source, link.target}
            )
            unlisted.remove(row)
            ranks[link.rank] = row["rank"]
        words = [
            "Part of the plan is built, and the rest keeps its ranks. `netrel run` makes a new plan.",
            *(
                f"Rank {row['rank']} of the plan no longer gains anything, so it is not listed."
                for row in unlisted
            ),
        ]
        if (order := list(ranks.values())) != sorted(order):
            words.append(f"The links' figures assume this order: {', '.join(map(str, order))}.")
        # The other kinds keep their former figures, unless the planner has chosen just the same again.
        kept = [row for row in self.rows if row["kind"] != "link"]
        chosen = [step for step in analysis.steps if step.kind != "link"]
        if [step.changes for step in chosen] == [row["changes"] for row in kept]:
            ranks |= {step.rank: row["rank"] for step, row in zip(chosen, kept, strict=True)}
            kept = []
        else:
            words.append("The figures of all but the links are those from before part of the plan was built.")

        def renumbered(rows: Sequence[Step | Recommendation | SwitchRecommendation]) -> list[Record]:
            return [row.model_copy(update={"rank": ranks[row.rank]}) for row in rows if row.rank in ranks]

        def former(form: type[Record]) -> list[Record]:
            """The kept rows that have this form's fields."""
            fields = {str(field.alias) for field in form.model_fields.values()}
            return [form.of(**{name: row[name] for name in fields}) for row in kept if fields <= row.keys()]

        update = {
            "recommendations": tuple(renumbered(analysis.recommendations)),
            "switches": (*renumbered(analysis.switches), *former(SwitchRecommendation)),
            "steps": (*renumbered(analysis.steps), *former(Step)),
        }
        return analysis.model_copy(update=update).noting(
            *(notice("kept-plan", "possible", text) for text in words)
        )
