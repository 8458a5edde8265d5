"""Changes that format 2 kept: under a name alone, and with only the state before them."""

import uuid
from collections import defaultdict
from collections.abc import Mapping

from netrel_schema.database import blobs
from netrel_schema.database.connection import Database, Properties, Run
from netrel_schema.networks import catalog
from netrel_schema.services.reading import SERVICE
from netrel_schema.undo import log
from netrel_schema.undo.change import Change, differences, option_differences
from netrel_schema.undo.image import Image, capture, locate
from netrel_schema.undo.pairing import pair_relationships

_DESCRIPTIONS = {"creates": "made the network", "deletes": "deleted the network"}


def is_format_two(document: Properties) -> bool:
    return "image" not in document


def adopt_changes(database: Database) -> None:
    """Give each entry its id and its network's key. One that has them is left alone."""
    for (name,) in database.read("MATCH (u:NetrelUndo) WHERE u.networkKey IS NULL RETURN DISTINCT u.network"):
        database.transaction(lambda run, name=name: _adopt(run, name))  # type: ignore[misc]


def _adopt(run: Run, name: str) -> None:
    keys = {one["name"]: one["networkKey"] for one in catalog.all_networks(run, even_deleting=True)}
    stored = catalog.find_or_none(run, name) or {}
    # Going back through those in force, and through those undone, each deletion ends an earlier network.
    owners: dict[bool, str] = defaultdict(lambda: keys.get(name) or uuid.uuid4().hex)
    old = [one for one in log.entries(run, name) if "networkKey" not in one]
    # What was undone last had been made first.
    as_made = sorted(old, key=lambda one: (one["isRedo"], -one["number"] if one["isRedo"] else one["number"]))
    ordinals = {one["key"]: place["number"] for one, place in zip(as_made, old, strict=True)}
    for one in reversed(old):
        document = blobs.load(run, one["blobs"][0])
        effect = (
            "creates" if document["network"] is None else "deletes" if document["ids"] is None else "alters"
        )
        if effect == "deletes" and one["key"] not in (stored.get("changeKey"), stored.get("undoing")):
            owners[one["isRedo"]] = uuid.uuid4().hex
        made = {"creates": "deletes", "deletes": "creates"}.get(effect) if one["isRedo"] else effect
        values = {
            "networkKey": owners[one["isRedo"]],
            "changeId": log.id_of(one["key"]),
            "effect": effect,
            "description": _DESCRIPTIONS.get(made or "", "made by an earlier release"),
            "through": keys.get(one.get("through")),
            "madeAt": one["createdAt"],
            "ordinal": ordinals[one["key"]],
        }
        query = "MATCH (u:NetrelUndo {network: $name}) WHERE u.key = $key SET u += $values"
        run(query, name=name, key=one["key"], values=values)


def inferred_change(
    run: Run, document: Properties, names: Mapping[str, str], stored: Properties | None
) -> Change:
    """All that differs now, in what it covered and wrote, counts as its doing."""
    if (records := document["network"]) is None:
        return Change()
    before = Image.from_document(document | {"has_services": bool(document.get("service_names"))})
    if before.ids is None or stored is None:
        return Change.removing(before, records).renamed(names)
    before, present = before.renamed(names), capture(run, stored, before.ids, before.has_services)
    now = locate(run, before, present)
    now |= pair_relationships(Change(before), present, now)
    change = Change(present, network={name: [value, None] for name, value in records.items()})
    if "options" in records:
        change.options = option_differences(change.network.pop("options")[0], stored.get("options"))
    covered = set(present.members().values())
    links = (key for key, one in present.relationships.items() if {one.start, one.end} <= covered)
    change.added = {*covered, *(key for key in links if present.relationships[key].type == "LINK")}
    for key in (*before.members().values(), *before.relationships):
        if key not in now:
            change.removed.add(f"-{key}")
        elif now[key] in change.added:
            change.added.remove(now[key])
            kind = (
                "link"
                if key not in before.nodes
                else "service"
                if SERVICE in before.nodes[key].labels
                else "node"
            )
            values = differences(before[key].properties, present[now[key]].properties)
            written = document.get(f"{kind}_names", ())
            change.written[now[key]] = {
                name: pair for name, pair in values.items() if name in written or pair[1] is None
            }
    for key, node in before.nodes.items():
        present.nodes.setdefault(now.get(key, f"-{key}"), node)
    for key, one in before.relationships.items():
        if key not in now:
            start, end = (now.get(end, f"-{end}") for end in (one.start, one.end))
            present.relationships[f"-{key}"] = one._replace(start=start, end=end)
    return change
