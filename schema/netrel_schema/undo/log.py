"""The changes to each network that can be undone, newest last. They outlast the network itself."""

import uuid

from netrel.errors import InputError
from netrel_schema.database import blobs
from netrel_schema.database.connection import Properties, Run
from netrel_schema.jobs.state import Job
from netrel_schema.undo.image import Image

KEPT_CHANGES = 20
NO_CHANGE: Properties = dict.fromkeys(("pending", "changeKey", "undoing"))
"""The properties of a Network that is in the middle of no change."""


def begin(job: Job, pending: str, undoing: str | None = None) -> None:
    """Start a change of several transactions, which a worker finishes if need be."""
    job.set(pending=pending, changeKey=uuid.uuid4().hex, undoing=undoing, attempts=0, error=None)


def is_recorded(run: Run, stored: Properties) -> bool:
    """Whether the change under way has saved its image, which a second attempt must not take again."""
    return not stored.get("changeKey") or entry(run, stored["name"], stored["changeKey"]) is not None


def record(job: Job, action: str, image: Image, through: str | None = None) -> None:
    """Keep the image from before a change. That of an undo serves to redo it."""
    name, held = job["name"], image.network or {}
    earlier = entries(job.run, name)
    new = {"action": action, "through": through, "isRedo": False, "kind": job["kind"]}
    if undone := next((one for one in earlier if one["key"] == job["undoing"]), None):
        new |= {"action": undone["action"], "through": undone.get("through"), "isRedo": not undone["isRedo"]}
    blob = blobs.save(job.run, vars(image))
    job.run(
        "CREATE (u:NetrelUndo {network: $name, key: $key, createdAt: datetime()}) SET u += $new",
        name=name,
        key=job["changeKey"] or uuid.uuid4().hex,
        new=new
        | {
            "number": max((one["number"] for one in earlier), default=0) + 1,
            "blobs": list(filter(None, [blob, held.get("resultBlob"), *(held.get("importBlobs") or ())])),
        },
    )
    if not undone:
        undoable = [one for one in earlier if not one["isRedo"]]
        remove(job.run, [one for one in earlier if one not in undoable[1 - KEPT_CHANGES :]])


def entries(run: Run, name: str) -> list[Properties]:
    rows = run("MATCH (u:NetrelUndo {network: $name}) RETURN u {.*} ORDER BY u.number", name=name)
    return [row[0] for row in rows]


def entry(run: Run, name: str, key: str) -> Properties | None:
    return next((one for one in entries(run, name) if one["key"] == key), None)


def latest(run: Run, name: str, is_redo: bool) -> Properties | None:
    return next((one for one in reversed(entries(run, name)) if one["isRedo"] == is_redo), None)


def require_latest(run: Run, chosen: Properties) -> None:
    if (latest(run, chosen["network"], chosen["isRedo"]) or {}).get("key") != chosen["key"]:
        raise InputError(f"{chosen['network']!r} has just been changed again. Look at it first.")


def image_of(run: Run, found: Properties | None) -> Image:
    if found is None:
        raise InputError("The change is no longer kept, so it cannot be undone.")
    image = Image.from_document(blobs.load(run, found["blobs"][0]))
    return image.renamed(found["recordedAs"], found["network"]) if "recordedAs" in found else image


def rename(run: Run, old: str, new: str) -> None:
    """The changes come after those of any deleted network that had the new name."""
    run(
        "MATCH (u:NetrelUndo {network: $old}) "
        "SET u.network = $new, u.recordedAs = coalesce(u.recordedAs, $old), u.number = u.number + $earlier",
        old=old,
        new=new,
        earlier=max((one["number"] for one in entries(run, new)), default=0),
    )
    run("MATCH (u:NetrelUndo {through: $old}) SET u.through = $new", old=old, new=new)


def remove(run: Run, gone: list[Properties]) -> None:
    if gone:
        run(
            "UNWIND $gone AS one MATCH (u:NetrelUndo {network: one.network}) WHERE u.key = one.key DELETE u",
            gone=gone,
        )
        blobs.release(run, [key for one in gone for key in one["blobs"]])


def conclude(job: Job) -> None:
    """End the change under way. If it was an undo, what it has put back need be kept no longer."""
    undone = job["undoing"] and entry(job.run, job["name"], job["undoing"])
    job.set(**NO_CHANGE)
    remove(job.run, [undone] if undone else [])


def remove_expired(run: Run, days: float) -> None:
    rows = run(
        """
        MATCH (u:NetrelUndo) WHERE u.createdAt.epochMillis < timestamp() - $age
        AND NOT EXISTS { (j:NetrelJob {name: u.network}) WHERE j.pending IS NOT NULL }
        RETURN u {.*}
        """,
        age=days * 86_400_000,
    )
    remove(run, [row[0] for row in rows])
