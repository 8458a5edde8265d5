"""Routes that list, create, change and delete networks."""

import uuid
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from netrel.options import Options
from netrel.options.changes import Changes
from netrel.record import Record
from netrel_schema.networks.catalog import find, find_or_none
from netrel_schema.undo.choosing import choose_change
from netrel_service.api.backend import NetworkName, ReadyBackend
from netrel_service.api.errors import documented
from netrel_service.api.jobs import QUEUES, Job, Overriding, stated, submit
from netrel_service.client import ChangedNetwork, NetworkState, Scope

router = APIRouter(prefix="/networks", tags=["Networks"])

SEEN = "Refuse unless the network is still at this revision."
SeenRevision = Annotated[int | None, Query(ge=0, lt=2**63, description=SEEN)]
DryRun = Annotated[bool, Query(alias="dryRun", description="Only report what would happen.")]
RequestKey = Annotated[
    str | None,
    Query(
        alias="requestKey",
        pattern=r"^[0-9A-Za-z_-]{1,64}$",
        description="A key of your own making. A second request with the same key changes nothing more.",
    ),
]
Roles = dict[Literal["sources", "terminals"], tuple[str, ...]]


class Attachment(Record):
    scope: Scope
    """Which nodes and relationships make up the network."""
    options: Overriding = Field(default_factory=Options)
    prefix: str | None = None
    """Prefix of the result properties: netrel, if that is free."""


class Acceptance(Record):
    ranks: tuple[Annotated[int, Field(ge=1, le=10**6)], ...] = Field(min_length=1)
    analyzed_revision: int | None = None
    """Refuse if the recommendations no longer belong to this revision."""


class NewName(Record):
    name: str = Field(min_length=1)
    """One that no network has."""


class OptionChanges(Record):
    options: Overriding = Field(default_factory=Options)
    """Those that are given replace the stored ones."""
    clear: tuple[str, ...] = ()
    """The names of stored options to forget."""
    add: Roles = Field(default_factory=dict)
    """Ids or names of nodes that join the sources or the terminals, whichever those are by now."""
    remove: Roles = Field(default_factory=dict)
    """Those that leave them."""


@router.get("", response_model=list[NetworkState])
async def list_networks(backend: ReadyBackend) -> Response:
    """Every network, with its status and headline figures."""
    return await backend.shared(backend.client.networks)


@router.get("/{name}", response_model=NetworkState)
async def get_network(backend: ReadyBackend, name: NetworkName) -> Response:
    """The network's status, the progress of its analysis, and its headline figures."""
    return await backend.shared(backend.client.state, name)


@router.put("/{name}", status_code=202, responses=QUEUES)
def attach(backend: ReadyBackend, name: NetworkName, attachment: Attachment) -> NetworkState:
    """Analyse a graph that is already in Neo4j, or part of one, in place."""
    with backend.room_for_a_job():
        return backend.client.attach(name, attachment.scope, attachment.options, prefix=attachment.prefix)


@router.patch("/{name}", status_code=202, responses=QUEUES)
def edit(
    backend: ReadyBackend,
    response: Response,
    name: NetworkName,
    changes: Changes,
    revision: SeenRevision = None,
    key: RequestKey = None,
    mend: Annotated[
        bool, Query(description="Take what is removed out of settings and services too.")
    ] = False,
    dry_run: DryRun = False,
) -> Job:
    """Have a worker make all of the changes or none, and queue the analysis."""
    request = {"name": name, "changes": stated(changes), "key": key or uuid.uuid4().hex}
    manner = {"revision": revision, "mend": mend, "dryRun": dry_run}
    return submit(backend, response, "edit", request | manner, backend.client.is_large(name))


@router.delete("/{name}", status_code=202, responses=QUEUES)
def delete(
    backend: ReadyBackend,
    response: Response,
    name: NetworkName,
    revision: SeenRevision = None,
    dry_run: DryRun = False,
) -> Job:
    """Have a worker remove the network and its results. Of an attached one, only what netrel wrote goes."""
    stored = find(backend.client.database.read, name)
    request = {"name": name, "networkKey": stored["networkKey"], "revision": revision, "dryRun": dry_run}
    return submit(backend, response, "delete", request, bool(stored.get("isLarge")))


@router.post("/{name}/accept", status_code=202, responses=QUEUES)
def accept(
    backend: ReadyBackend,
    response: Response,
    name: NetworkName,
    acceptance: Acceptance,
    key: RequestKey = None,
) -> Job:
    """Have a worker turn recommendations into links, and queue the analysis."""
    request = acceptance.to_dict() | {"name": name, "key": key or uuid.uuid4().hex}
    return submit(backend, response, "accept", request, backend.client.is_large(name))


@router.post("/{name}/undo", status_code=202, responses=QUEUES)
def undo(
    backend: ReadyBackend,
    response: Response,
    name: NetworkName,
    redo: bool = False,
    change: Annotated[str | None, Query(description="The id of a change, from /changes.")] = None,
    new_name: Annotated[
        str | None, Query(alias="newName", description="Another name, for a deleted network that comes back.")
    ] = None,
    dry_run: DryRun = False,
) -> Job:
    """Have a worker take back a change: by default the last import, edit, accept or delete.

    With `redo`, it makes a change again: by default the one that was undone last.
    """
    read = backend.client.database.read
    request = choose_change(read, name, change, redo) | {"newName": new_name, "dryRun": dry_run}
    stored = find_or_none(read, name)
    return submit(backend, response, "undo", request, stored is None or bool(stored.get("isLarge")))


@router.post("/{name}/run", status_code=202, responses=QUEUES)
def run(backend: ReadyBackend, name: NetworkName, options: Overriding | None = None) -> NetworkState:
    """Analyse the network again. Options that are given replace the stored ones from now on."""
    with backend.room_for_a_job():
        return backend.client.queue(name, options)


@router.patch("/{name}/options", status_code=202, responses=QUEUES | documented(409))
def change_options(
    backend: ReadyBackend, name: NetworkName, changes: OptionChanges, revision: SeenRevision = None
) -> ChangedNetwork:
    """Set or clear options, and queue the analysis. If the network cannot be analysed so, none is stored."""
    with backend.room_for_a_job():
        return backend.client.queue(
            name,
            changes.options,
            clear=changes.clear,
            add=changes.add,
            remove=changes.remove,
            revision=revision,
        )


@router.post("/{name}/copy", status_code=202, responses=QUEUES | documented(409))
def copy(backend: ReadyBackend, response: Response, name: NetworkName, new: NewName) -> Job:
    """Have a worker make a scenario: a copy with the same properties, options and services."""
    request = {"name": name, "new": new.name, "key": uuid.uuid4().hex}
    return submit(backend, response, "copy", request, backend.client.is_large(name), new.name)


@router.post("/{name}/rename", status_code=202, responses=QUEUES | documented(409))
def rename(backend: ReadyBackend, response: Response, name: NetworkName, new: NewName) -> Job:
    """Have a worker give the network another name."""
    stored = find(backend.client.database.read, name)
    request = {"name": name, "new": new.name, "jobId": stored["jobId"]}
    return submit(backend, response, "rename", request, bool(stored.get("isLarge")), new.name)


@router.post("/{name}/cancel", responses=documented(403))
def cancel(backend: ReadyBackend, name: NetworkName) -> NetworkState:
    """Stop the network's analysis, if one is queued or running. Earlier results stay."""
    backend.client.cancel(name)
    return backend.client.state(name)
