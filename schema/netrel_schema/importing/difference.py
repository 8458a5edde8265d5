"""What an import adds, changes and removes, and what of that is the planner's own work.

The last file tells the two apart: whatever is stored and differs from it was done by hand.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from netrel.network.properties import DEVICE_PROPERTIES
from netrel.wording import counted
from netrel_schema.database.batches import Statement, in_batches, match_by_id, weight
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.relinking import DELETE_NODE, DELETE_RELATIONSHIP, create_relationship
from netrel_schema.importing.creating import creation_statements, creation_weight
from netrel_schema.importing.dropped import FAILURE_DATA, dropped_values
from netrel_schema.importing.journal import links_of, rows
from netrel_schema.importing.matching import Link, match_links
from netrel_schema.networks import catalog
from netrel_schema.networks.columns import POSITION
from netrel_schema.undo.change import Draft
from netrel_schema.undo.describing import describe_link, node_name, shown

_REMOVE_LINKS = f"""UNWIND $rows AS key MATCH (a)-[e:LINK]->() WHERE elementId(e) = key AND a.network = $name
{DELETE_RELATIONSHIP}"""
_REMOVE_NODES = f"""UNWIND $rows AS key
MATCH (e) WHERE elementId(e) = key WITH e SKIP 0 WHERE e:NetworkNode AND e.network = $name
{DELETE_NODE}"""
_ADD_NODES = "UNWIND $rows AS row CREATE (n:NetworkNode {network: $name}) SET n += row"
_CHANGE_NODES = f"UNWIND $rows AS row {match_by_id('n', 'NetworkNode', 'row[0]')} SET n += row[1]"
_ADD_LINKS = f"""UNWIND $rows AS row
{match_by_id("a", "NetworkNode", "row[0]")} {match_by_id("b", "NetworkNode", "row[1]")}
{create_relationship("r:LINK")} SET r = row[2]"""
_CHANGE_LINKS = """UNWIND $rows AS row
MATCH (a)-[r:LINK]->() WHERE elementId(r) = row[0] AND a.network = $name
SET r += row[1]"""


@dataclass
class Table:
    noun: str
    added: list[Any] = field(default_factory=list)
    removed: dict[str, int] = field(default_factory=dict)
    """By element id, the weight of what goes."""
    changed: list[Any] = field(default_factory=list)
    """Elements that only moved within the file are here too."""
    created: int = 0
    """How many there are in a first import, which lists none as added."""

    def counts(self) -> tuple[int, int, int]:
        changed = sum(changes.keys() != {POSITION} for _, changes in self.changed)
        return len(self.added) + self.created, len(self.removed), changed


class Difference:
    def __init__(
        self, run: Run, name: str, journal: Properties, earlier: list[Properties], keep_edits: bool
    ) -> None:
        """`earlier` has the last file's journal, and then those of imports that were cut short."""
        self.name, self._keep_edits = name, keep_edits
        self.nodes, self.links = Table("node"), Table("link")
        self.touched: set[Any] = set()
        """Ids of the nodes that change, or whose links do."""
        self.lost_edits: list[str] = []
        self.removals: list[str] = []
        self.warnings: list[str] = []
        self.dropped: Counter[tuple[str, str]] = Counter()
        """By kind of element and property, how many values go because the file no longer gives them."""
        self._ours = {"id", POSITION} | catalog.all_written_properties(run)
        existing = run(
            """
            MATCH (a:NetworkNode {network: $name})
            RETURN elementId(a), a {.*},
                   [(a)-[r:LINK]->(b:NetworkNode WHERE b.network = $name) | [elementId(r), r {.*}, b.id]]
            """,
            name=name,
        )
        self._names = {str(node.get("id")): node_name(node) for _, node, _ in existing}
        self._first = None if existing or earlier else journal
        if self._first is None:
            self._compare_links(existing, journal, earlier, self._compare_nodes(existing, journal, earlier))
            return
        self.touched.update(journal["nodes"]["id"])
        for table, columns in ((self.nodes, journal["nodes"]), (self.links, journal["links"])):
            table.created = len(columns["id"])

    def statements(self) -> list[Statement]:
        """Removals come last, so that a link that moves is never without a copy of its properties."""
        if self._first is not None:
            return list(creation_statements(self.name, self._first))
        steps: list[tuple[str, list[Any], list[int] | None]] = [
            (_CHANGE_NODES, self.nodes.changed, None),
            (_CHANGE_LINKS, self.links.changed, None),
            (_ADD_NODES, self.nodes.added, None),
            (_ADD_LINKS, self.links.added, None),
            (_REMOVE_LINKS, list(self.links.removed), list(self.links.removed.values())),
            (_REMOVE_NODES, list(self.nodes.removed), list(self.nodes.removed.values())),
        ]
        return [statement for step in steps for statement in in_batches(*step, name=self.name)]

    def note_in(self, draft: Draft) -> None:
        draft.remove([*self.links.removed, *self.nodes.removed])
        for identifier, values in self.nodes.changed:
            draft.write_node(identifier, values)
        for key, values in self.links.changed:
            draft.write(key, values)
        for row in self.nodes.added:
            draft.add_node("NetworkNode", row)
        for source, target, row in self.links.added:
            draft.add_link(source, target, row)

    def weight(self) -> int:
        if self._first is not None:
            return creation_weight(self._first)
        tables = self.nodes, self.links
        return sum(weight([table.added, table.changed]) + sum(table.removed.values()) for table in tables)

    def _compare_nodes(self, existing: list[Any], journal: Properties, earlier: list[Properties]) -> set[str]:
        """Returns the ids of the nodes that there will be."""
        wanted = {row["id"]: row for row in rows(journal["nodes"])}
        origins: dict[str, Properties] = {}
        for row in (row for old in earlier for row in rows(old["nodes"])):
            origins[row["id"]] = origins.get(row["id"], {}) | row
        remaining, shared = set(wanted), 0
        for key, present, _ in existing:
            present.pop("network")
            identifier, label = present.get("id"), f"node {node_name(present)}"
            is_text = isinstance(identifier, str)
            origin = origins.get(identifier) if is_text else None
            if is_text and identifier in wanted:
                row = wanted.pop(identifier)
                shared += 1
                if changes := self._changes(self.nodes, label, present, row, origin):
                    self.nodes.changed.append([identifier, changes])
                    self.touched.add(identifier)
            elif origin is None and self._keep_edits:
                remaining.add(str(identifier))
            else:
                self._remove(self.nodes, key, label, present, origin)
                self._touch(identifier)
        for identifier, row in wanted.items():
            if identifier in origins and self._stays_removed(f"node {node_name(row)}"):
                remaining.remove(identifier)
            else:
                self.nodes.added.append(row)
                self.touched.add(identifier)
        if 2 * shared < len(existing):
            self.warnings.append(
                f"The file has only {shared:,} of the {counted(len(existing), 'stored node')}. "
                "If it is another network, give it another name."
            )
        return remaining

    def _compare_links(
        self, existing: list[Any], journal: Properties, earlier: list[Properties], nodes: set[str]
    ) -> None:
        new, stored = list(links_of(journal)), _stored_links(existing, earlier)
        left = match_links(new, stored, earlier[0]["links"]["id"] if earlier else []) if stored else []
        for link in new:
            if not nodes.issuperset(link.ends):
                left += [link.match] if link.match else []
            elif link.match is None:
                self._add(link, link.properties)
            else:
                self._update(link, link.match)
        for old in left:
            is_kept = old.origin is None and self._keep_edits and nodes.issuperset(map(str, old.ends))
            if old.key and not is_kept:
                self._remove(self.links, old.key, self._label(old), old.properties, old.origin)
                self._touch(*old.ends)

    def _label(self, link: Link) -> str:
        return describe_link(
            link.properties.get("id"), *(self._names.get(str(end), end) for end in link.ends)
        )

    def _update(self, link: Link, old: Link) -> None:
        label = self._label(old)
        if old.key is None:
            if not self._stays_removed(label):
                self._add(link, link.properties)
            return
        changes = self._changes(self.links, label, old.properties, link.properties, old.origin)
        is_named_by_hand = old.origin is None and not re.fullmatch(r"new-\d+|None", old.id)
        if is_named_by_hand and "id" in changes:
            self.lost_edits.append(f"your id of {label}, which the file calls {link.id}")
        if link.is_guess and (self._edits(old.properties, old.origin) or changes.keys() - self._ours):
            self.warnings.append(
                f"It is a guess that the file's link {link.id} is the stored {label}, one of several in "
                "parallel. Give such links ids of their own."
            )
        if link.pair != old.pair:  # A relationship cannot be given other ends.
            self._add(link, old.properties | changes)
            self.links.removed[old.key] = weight(old.properties)
            self._touch(*old.ends)
        elif changes:
            self.links.changed.append([old.key, changes])
            self.touched.update(link.ends)

    def _touch(self, *ids: Any) -> None:
        self.touched.update(identifier for identifier in ids if not isinstance(identifier, list))

    def _add(self, link: Link, properties: Properties) -> None:
        self.links.added.append([*link.ends, properties])
        self.touched.update(link.ends)

    def _remove(self, table: Table, key: str, label: str, present: Properties, origin: Any) -> None:
        table.removed[key] = weight(present)
        if origin is None:
            self.lost_edits.append(f"{label}, which was accepted or added by hand")
        elif edits := [f"{name} {shown(present.get(name))}" for name in self._edits(present, origin)]:
            self.lost_edits.append(f"{label}, with your {', '.join(edits)}")
        else:
            self.removals.append(label)

    def _stays_removed(self, label: str) -> bool:
        if not self._keep_edits:
            self.lost_edits.append(f"your removal of {label}, which the file brings back")
        return self._keep_edits

    def _edits(self, present: Properties, origin: Properties | None) -> list[str]:
        """The properties that were set or removed by hand."""
        origin = origin or {}
        names = (present.keys() | origin.keys()) - self._ours
        return sorted(name for name in names if present.get(name) != origin.get(name))

    def _changes(
        self, table: Table, label: str, present: Properties, wanted: Properties, origin: Properties | None
    ) -> Properties:
        edits, origin = self._edits(present, origin), origin or {}
        values = dict.fromkeys(origin) | wanted
        for name in edits:
            own, theirs = present.get(name), values.get(name, present.get(name))
            if own != theirs and not self._keep_edits:
                edit = f"removal of {name}" if own is None else f"{name} {shown(own)}"
                self.lost_edits.append(f"your {edit} on {label}, where the file has {shown(theirs)}")
            elif name in DEVICE_PROPERTIES and own != theirs and isinstance(own or [], list):
                old, mine = set(origin.get(name, ())), set(own or ())
                values[name] = sorted((set(theirs or ()) | (mine - old)) - (old - mine)) or None
            elif name not in values or own != theirs:
                values.pop(name, None)
                self._say_if_overriding(label, name, own, wanted, origin)
        changes = {name: value for name, value in values.items() if present.get(name) != value}
        if changes:
            gone = (name for name, _ in dropped_values(origin, wanted) if name in changes)
            self.dropped.update((table.noun, name) for name in gone)
        return changes

    def _say_if_overriding(self, label: str, name: str, own: Any, new: Properties, old: Properties) -> None:
        beaten = FAILURE_DATA[FAILURE_DATA.index(name) :] if name in FAILURE_DATA else (name,)
        fresh = [f"{key} {shown(new[key])}" for key in beaten if key in new and new[key] != old.get(key)]
        if fresh and own is not None:
            self.warnings.append(
                f"Your {name} {shown(own)} on {label} overrides the file's new {', '.join(fresh)}."
            )


def _stored_links(existing: list[Any], earlier: list[Properties]) -> list[Link]:
    """With those of the last file that have been removed by hand since."""
    listed: dict[tuple[str, frozenset[str]], Link] = {}
    for link in (link for journal in earlier for link in links_of(journal)):
        listed.setdefault((link.id, link.pair), link).properties.update(link.properties)
    stored = [
        Link((node.get("id"), target), present, key)
        for _, node, links in existing
        for key, present, target in links
    ]
    # A copy made in Cypher may have the same id. It lacks the position.
    for link in sorted(stored, key=lambda link: POSITION not in link.properties):
        if origin := listed.pop((link.id, link.pair), None):
            link.origin = origin.properties
    missing = listed.values() if len(earlier) == 1 else ()
    return stored + [Link(link.ends, link.properties, origin=link.properties) for link in missing]
