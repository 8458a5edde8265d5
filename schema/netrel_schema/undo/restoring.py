"""Bringing a deleted network back. It never takes the place of another."""

from shlex import quote

from netrel.errors import InputError
from netrel_schema.database.connection import Properties, Run
from netrel_schema.networks import catalog
from netrel_schema.networks.attaching import free_prefix
from netrel_schema.undo import log
from netrel_schema.undo.change import Change
from netrel_schema.undo.describing import describe
from netrel_schema.undo.image import Image, locate
from netrel_schema.undo.losses import ChangeReport, reported
from netrel_schema.undo.recalling import recall


def deletion_of(run: Run, entry: Properties, name: str) -> Change:
    """What was deleted, under this name."""
    if (holder := catalog.find_or_none(run, name)) and holder["networkKey"] != entry["networkKey"]:
        raise InputError(
            f"Another network is called {name!r} now, so the deleted one cannot come back under that name. "
            f"Rename the other first, or give this one a new name: `netrel undo {quote(entry['network'])} "
            f"--change {entry['changeId']}{' --redo' * entry['isRedo']} --as NEW`."
        )
    if holder and holder.get("undoing") != entry["key"]:
        catalog.require_settled(holder)
    recorded_as = entry.get("recordedAs", entry["network"])
    deletion = recall(run, entry | {"network": name, "recordedAs": recorded_as}, None)
    if (within := deletion.within()) and not catalog.find_or_none(run, within):
        raise InputError(f"{name!r} is part of {within!r}. Bring that back first.")
    return deletion


def restoration_report(run: Run, deletion: Change) -> ChangeReport:
    image = deletion.image
    known = deletion.removed | locate(run, image, Image()).keys()
    away = (key for key, one in image.relationships.items() if not {one.start, one.end} <= known)
    warnings = (f"Its other end is gone, so {describe(image, key)} stays away." for key in away)
    return ChangeReport(**reported((), warnings))


def begin_restoring(run: Run, entry: Properties, name: str) -> ChangeReport:
    deletion = deletion_of(run, entry, name)
    job = catalog.lock_or_create(run, name, entry["kind"], entry["networkKey"])
    if job["undoing"] != entry["key"]:
        log.require_entry(run, entry)
        if job["revision"] or job["networkKey"] != entry["networkKey"]:
            raise InputError(f"A network {name!r} has just been made. Look at it first.")
        if name != entry["network"]:
            log.rename(run, {"name": entry["network"], "networkKey": entry["networkKey"]}, name)
        job.set(scope=deletion.former("scope"), prefix=deletion.former("prefix"))
        if job["kind"] == "attached":  # Another network may have taken its prefix meanwhile.
            job.set(prefix=free_prefix(run, name, catalog.scope_of(job.properties), None, job["prefix"]))
        log.begin(job, "undo", entry["key"])
        job.set(stepsDone=0)
        log.record(job, entry["action"], entry["description"], Change(), "creates")
    return restoration_report(run, deletion)
