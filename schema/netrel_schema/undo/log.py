"""The changes that can be undone or redone. They follow a network's `networkKey`, and outlast the network.

An entry has the `network`'s latest name, and an `effect`: it creates, alters or deletes the network.
Undoing one puts the undo's entry in its place, with the same `changeId`, `madeAt` and `ordinal`.
"""

import uuid
from collections import defaultdict
from typing import Literal

from netrel.errors import InputError
from netrel_schema.database import blobs
from netrel_schema.database.connection import Properties, Run
from netrel_schema.jobs.state import Job
from netrel_schema.undo.change import Change, mentioned_networks

KEPT_CHANGES = 20
"""Of a network's changes of settings, of its other changes, and of those that were undone."""
SETTINGS = "settings"
NO_CHANGE: Properties = dict.fromkeys(("pending", "changeKey", "undoing", "stepsDone"))
"""The properties of a Network that is in the middle of no change."""
Effect = Literal["creates", "alters", "deletes"]

_ID_LENGTH = 8
_INHERITED = ("changeId", "action", "description", "through", "madeAt", "ordinal")


def begin(job: Job, pending: str, undoing: str | None = None) -> None:
    """Start a change of several transactions, which a worker finishes if need be."""
    job.set(**NO_CHANGE | {"pending": pending, "changeKey": uuid.uuid4().hex, "undoing": undoing})
    job.set(attempts=0, error=None)


def under_way(run: Run, stored: Properties) -> Properties | None:
    """The entry of the change under way, if it has been recorded. A second attempt must not do that again."""
    return entry(run, stored["name"], stored["changeKey"]) if stored.get("changeKey") else None


def id_of(key: str) -> str:
    return key[:_ID_LENGTH]


def record(
    job: Job,
    action: str,
    description: str,
    change: Change,
    effect: Effect = "alters",
    through: str | None = None,
) -> str:
    """Returns its id. `through` is the key of the subgraph in which a plan was accepted."""
    named, key = entries(job.run, job["name"]), job["changeKey"] or uuid.uuid4().hex
    number = max((one["number"] for one in named), default=0) + 1
    new: Properties = {
        "changeId": id_of(key),
        "action": action,
        "description": description,
        "through": through,
    }
    new |= {"isRedo": False, "ordinal": number}
    if undone := next((one for one in named if one["key"] == job["undoing"]), None):
        new = {name: undone.get(name) for name in _INHERITED} | {"isRedo": not undone["isRedo"]}
    elif action != SETTINGS:
        job.run(
            "MATCH (u:NetrelUndo {network: $name}) WHERE u.isRedo SET u.isPassed = true", name=job["name"]
        )
    change.networks = mentioned_networks(job.run, change, job["name"])
    held = [*map(change.former, ("resultBlob", "servicesBlob")), *(change.former("importBlobs") or ())]
    job.run(
        "CREATE (u:NetrelUndo {network: $name, key: $key, createdAt: datetime.realtime()}) "
        "SET u += $new SET u.madeAt = coalesce(u.madeAt, u.createdAt)",
        name=job["name"],
        key=key,
        new=new
        | {"networkKey": job["networkKey"], "kind": job["kind"], "number": number, "effect": effect}
        | {"blobs": [blobs.save(job.run, change.to_document()), *filter(None, held)]},
    )
    _forget_oldest(job)
    return str(new["changeId"])


def _forget_oldest(job: Job) -> None:
    kinds: dict[object, list[Properties]] = defaultdict(list)
    for one in of_network(job.run, job.properties):
        if one["key"] != job["undoing"]:
            kinds["undone" if one["isRedo"] else one["action"] == SETTINGS].append(one)
    remove(job.run, [one for some in kinds.values() for one in some[:-KEPT_CHANGES]])


def entries(run: Run, name: str | None = None) -> list[Properties]:
    """Oldest first. A name may have been that of several networks."""
    match = "MATCH (u:NetrelUndo)" if name is None else "MATCH (u:NetrelUndo {network: $name})"
    return [row[0] for row in run(f"{match} RETURN u {{.*}} ORDER BY u.number", name=name)]


def of_network(run: Run, stored: Properties) -> list[Properties]:
    return [one for one in entries(run, stored["name"]) if one["networkKey"] == stored["networkKey"]]


def entry(run: Run, name: str, key: str) -> Properties | None:
    return next((one for one in entries(run, name) if one["key"] == key), None)


def require_entry(run: Run, chosen: Properties) -> Properties:
    """As it is now. `chosen` has its `network` and `key`."""
    if (found := entry(run, chosen["network"], chosen["key"])) is None:
        raise InputError(
            f"That change to {chosen['network']!r} has been taken back already, or is no longer kept."
        )
    return found


def rename(run: Run, stored: Properties, new: str) -> None:
    """The changes come after those of any deleted network that had the new name."""
    run(
        "MATCH (u:NetrelUndo {network: $old, networkKey: $key}) "
        "SET u.network = $new, u.recordedAs = coalesce(u.recordedAs, $old), "
        "u.number = u.number + $earlier, u.ordinal = u.ordinal + $earlier",
        old=stored["name"],
        key=stored["networkKey"],
        new=new,
        earlier=max((one["number"] for one in entries(run, new)), default=0),
    )


def remove(run: Run, gone: list[Properties]) -> None:
    if gone:
        run(
            "UNWIND $gone AS one MATCH (u:NetrelUndo {network: one.network}) WHERE u.key = one.key DELETE u",
            gone=gone,
        )
        blobs.release(run, [key for one in gone for key in one["blobs"]])


def conclude(job: Job) -> None:
    """End the change under way. If it was an undo, the entry that it has taken the place of goes."""
    undone = job["undoing"] and entry(job.run, job["name"], job["undoing"])
    job.set(**NO_CHANGE)
    remove(job.run, [undone] if undone else [])


def remove_expired(run: Run, days: float) -> None:
    rows = run(
        """
        MATCH (u:NetrelUndo) WHERE u.createdAt.epochMillis <= datetime.realtime().epochMillis - $age
        AND NOT EXISTS { (j:NetrelJob {name: u.network}) WHERE j.pending IS NOT NULL }
        RETURN u {.*}
        """,
        age=days * 86_400_000,
    )
    remove(run, [row[0] for row in rows])
