"""Listing the changes that are kept, and finding the one that an undo means."""

from typing import Literal

from netrel.errors import InputError
from netrel.record import Record
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.values import plain
from netrel_schema.networks import catalog
from netrel_schema.undo import log


class ChangeEntry(Record):
    id: str
    """It stays the same when the change is undone and redone."""
    network: str
    """The name that the network has now, or had last."""
    action: str
    """import, attach, edit, accept, services, settings or delete."""
    description: str
    made_at: str
    undone_at: str | None = None
    """Null while the change is in force."""
    is_network_deleted: bool
    """Whether its network is gone. Another may have its name by now."""
    brings_back: Literal["undo", "redo"] | None = None
    """What to do with this change to get its deleted network back."""


def list_changes(run: Run, name: str | None = None) -> list[ChangeEntry]:
    """Newest first. Without a name, those of all networks."""
    living = {one["networkKey"] for one in catalog.definitions(run)}
    found = log.entries(run) if name is None else _entries_for(run, name)
    if name is not None and not found:
        catalog.find(run, name)
    # While an undo is under way, its own entry stands beside the one that it is to replace.
    latest = {one["changeId"]: one for one in found}.values()
    return [
        ChangeEntry(
            id=one["changeId"],
            network=one["network"],
            action=one["action"],
            description=one["description"],
            made_at=plain(one["madeAt"]),
            undone_at=plain(one["createdAt"]) if one["isRedo"] else None,
            is_network_deleted=one["networkKey"] not in living,
            brings_back=None if one["effect"] != "deletes" else "redo" if one["isRedo"] else "undo",
        )
        for one in sorted(latest, key=lambda one: (one["madeAt"], one["ordinal"]), reverse=True)
    ]


def _entries_for(run: Run, name: str) -> list[Properties]:
    """With those that a subgraph of this name has accepted into its network."""
    stored = catalog.find_or_none(run, name)
    return log.entries(run, name) + (_accepted_in(run, stored) if stored else [])


def _accepted_in(run: Run, stored: Properties) -> list[Properties]:
    return [one for one in _of_owner(run, stored) if one.get("through") == stored["networkKey"]]


def _of_owner(run: Run, stored: Properties) -> list[Properties]:
    within = catalog.scope_of(stored).within if stored["kind"] == "attached" and stored.get("scope") else None
    owner = within and catalog.find_or_none(run, within)
    return log.of_network(run, owner) if owner else []


def choose_change(run: Run, name: str, change_id: str | None, redo: bool) -> Properties:
    """The `network` and `key` of the entry to take back."""
    entry = _latest(run, name, redo) if change_id is None else _by_id(run, name, change_id, redo)
    return {"network": entry["network"], "key": entry["key"]}


def _by_id(run: Run, name: str, change_id: str, redo: bool) -> Properties:
    found = [one for one in _entries_for(run, name) if one["changeId"] == change_id]
    if fitting := [one for one in found if one["isRedo"] == redo]:
        return fitting[0]
    if found:
        state = "is in force, so there is nothing to redo" if redo else "has been undone already"
        raise InputError(f"The change {change_id} of {name!r} {state}.")
    if other := next((one["network"] for one in log.entries(run) if one["changeId"] == change_id), None):
        raise InputError(f"The change {change_id} belongs to the network that is called {other!r} now.")
    raise catalog.NotFoundError(
        f"{name!r} has no change {change_id!r}, or it is no longer kept. `netrel changes` lists them."
    )


def _latest(run: Run, name: str, redo: bool) -> Properties:
    """Settings are only undone by their id. A redo goes by the last undo, until the next change."""

    def last(entries: list[Properties]) -> Properties | None:
        fitting = (one for one in reversed(entries) if one["isRedo"] == redo and not one.get("isPassed"))
        return next((one for one in fitting if one["action"] != log.SETTINGS or redo), None)

    stored = catalog.find_or_none(run, name)
    if (
        stored
        and (accepted := last(_of_owner(run, stored)))
        and accepted.get("through") == stored["networkKey"]
    ):
        return accepted
    entry = stored and last(log.of_network(run, stored))
    entry = entry or last([one for one in log.entries(run, name) if one["effect"] == "deletes"])
    if entry is None:
        raise (InputError if stored else catalog.NotFoundError)(
            f"There is nothing to {'redo' if redo else 'undo'} for {name!r}. The last {log.KEPT_CHANGES} "
            "changes made through netrel are kept for NETREL_UNDO_DAYS, and `netrel changes` lists them."
        )
    is_attach = entry["action"] == "attach" and not redo
    if is_attach and stored and any(not one["isRedo"] for one in _accepted_in(run, stored)):
        raise InputError(f"The network of {name!r} has changed since its last accept. Undo that first.")
    return entry
