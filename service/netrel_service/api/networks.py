"""Routes that list, create, change and delete networks."""

import base64
import json
import uuid
from pathlib import PurePath
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Form, Response, UploadFile
from pydantic import Field

from netrel.errors import InputError
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.options.reading import ReadingOptions
from netrel.record import Record
from netrel_schema.networks.catalog import find_or_none
from netrel_schema.undo.undoing import last_change
from netrel_service.api.backend import NetworkName, ReadyBackend
from netrel_service.api.errors import documented
from netrel_service.api.jobs import QUEUES, Job, stated, submit
from netrel_service.client import NetworkState, Scope

router = APIRouter(prefix="/networks", tags=["Networks"])

Parsed = TypeVar("Parsed", bound=Record)
_LARGE_UPLOAD_BYTES = 2 << 20


class Attachment(Record):
    scope: Scope
    """Which nodes and relationships make up the network."""
    options: Options = Field(default_factory=Options)
    prefix: str | None = None
    """Prefix of the result properties: netrel, if that is free."""


class Acceptance(Record):
    ranks: tuple[Annotated[int, Field(ge=1, le=10**6)], ...] = Field(min_length=1)
    analyzed_revision: int | None = None
    """Refuse if the recommendations no longer belong to this revision."""


@router.get("", response_model=list[NetworkState])
async def list_networks(backend: ReadyBackend) -> Response:
    """Every network, with its status and headline figures."""
    return await backend.shared(backend.client.networks)


@router.post("", status_code=202, responses=QUEUES | documented(409))
def upload(
    backend: ReadyBackend,
    response: Response,
    files: list[UploadFile],
    name: Annotated[str, Form(description="By default, that of the first file.")] = "",
    replace: Annotated[bool, Form(description="Import over a network of the same name.")] = False,
    options: Annotated[str, Form(description="Options, as JSON.")] = "{}",
    reading: Annotated[str, Form(description="Reading options, as JSON.")] = "{}",
    keep_edits: Annotated[
        bool, Form(alias="keepEdits", description="What was done by hand wins over the file.")
    ] = False,
    dry_run: Annotated[bool, Form(alias="dryRun", description="Only report what would happen.")] = False,
) -> Job:
    """Have a worker import one network from these files. Its analysis follows by itself."""
    contents = {file.filename or "": base64.b64encode(file.file.read()).decode() for file in files}
    if len(contents) < len(files):
        raise InputError("Two of the files have the same name. Give each once, under a name of its own.")
    name = name or PurePath(next(iter(contents), "")).stem
    request = {
        "name": name,
        "files": contents,
        "options": _parsed(Options, "options", options).given(),
        "reading": _parsed(ReadingOptions, "reading", reading).given(),
        "keepEdits": keep_edits,
        "dryRun": dry_run,
        "creator": None if replace else uuid.uuid4().hex,
    }
    is_large = sum(file.size or 0 for file in files) > _LARGE_UPLOAD_BYTES
    return submit(backend, response, "import", request, is_large, None if replace or dry_run else name)


def _parsed(record: type[Parsed], field: str, text: str) -> Parsed:
    try:
        values: Any = json.loads(text)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or "cls" in values:
        raise InputError(f"The field {field!r} must be a JSON object of options.")
    return record.of(**values)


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
def edit(backend: ReadyBackend, response: Response, name: NetworkName, changes: Changes) -> Job:
    """Have a worker make all of the changes or none, and queue the analysis."""
    request = {"name": name, "changes": stated(changes), "key": uuid.uuid4().hex}
    return submit(backend, response, "edit", request, backend.client.is_large(name))


@router.delete("/{name}", status_code=202, responses=QUEUES)
def delete(backend: ReadyBackend, response: Response, name: NetworkName) -> Job:
    """Have a worker remove the network and its results. Of an attached one, only what netrel wrote goes."""
    return submit(backend, response, "delete", {"name": name}, backend.client.is_large(name))


@router.post("/{name}/accept", status_code=202, responses=QUEUES)
def accept(backend: ReadyBackend, response: Response, name: NetworkName, acceptance: Acceptance) -> Job:
    """Have a worker turn recommendations into links, and queue the analysis."""
    request = acceptance.to_dict() | {"name": name, "key": uuid.uuid4().hex}
    return submit(backend, response, "accept", request, backend.client.is_large(name))


@router.post("/{name}/undo", status_code=202, responses=QUEUES)
def undo(backend: ReadyBackend, response: Response, name: NetworkName, redo: bool = False) -> Job:
    """Have a worker take back the last import, edit, accept or delete; or with `redo`, the last undo."""
    read = backend.client.database.read
    change, stored = last_change(read, name, redo), find_or_none(read, name)
    return submit(backend, response, "undo", change, stored is None or bool(stored.get("isLarge")))


@router.post("/{name}/run", status_code=202, responses=QUEUES)
def run(backend: ReadyBackend, name: NetworkName, options: Options | None = None) -> NetworkState:
    """Analyse the network again. Options that are given replace the stored ones from now on."""
    with backend.room_for_a_job():
        return backend.client.queue(name, options)


@router.post("/{name}/cancel", responses=documented(403))
def cancel(backend: ReadyBackend, name: NetworkName) -> NetworkState:
    """Stop the network's analysis, if one is queued or running. Earlier results stay."""
    backend.client.cancel(name)
    return backend.client.state(name)
