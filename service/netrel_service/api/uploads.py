"""Routes that take files."""

import base64
import json
import uuid
from pathlib import PurePath
from typing import Annotated, Any, Literal, TypeVar

from fastapi import APIRouter, Form, Response, UploadFile

from netrel.errors import InputError
from netrel.options.reading import ReadingOptions
from netrel.record import Record
from netrel_service.api.backend import NetworkName, ReadyBackend
from netrel_service.api.errors import documented
from netrel_service.api.jobs import QUEUES, Job, submit
from netrel_service.api.networks import SEEN, SeenRevision
from netrel_service.client import SomeOptions

router = APIRouter(tags=["Networks"])

Parsed = TypeVar("Parsed", bound=Record)
_LARGE_UPLOAD_BYTES = 2 << 20


@router.post("/networks", status_code=202, responses=QUEUES | documented(409))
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
    keep_data: Annotated[
        bool, Form(alias="keepData", description="What the last files gave stays, where these give nothing.")
    ] = False,
    revision: Annotated[int | None, Form(ge=0, lt=2**63, description=SEEN)] = None,
) -> Job:
    """Have a worker import one network from these files. Its analysis follows by itself."""
    contents = _contents(files)
    name = name or PurePath(next(iter(contents), "")).stem
    typed = _parsed(SomeOptions, "options", options)
    request = {
        "name": name,
        "files": contents,
        "options": typed.given(),
        "reading": _parsed(ReadingOptions, "reading", reading).beside(typed).given(),
        "keepEdits": keep_edits,
        "keepData": keep_data,
        "revision": revision,
        "dryRun": dry_run,
        "creator": None if replace else uuid.uuid4().hex,
    }
    return submit(
        backend, response, "import", request, _are_large(files), None if replace or dry_run else name
    )


@router.post("/inspect", status_code=202, responses=QUEUES)
def inspect(
    backend: ReadyBackend,
    response: Response,
    files: list[UploadFile],
    reading: Annotated[str, Form(description="Reading options, as JSON.")] = "{}",
) -> Job:
    """Have a worker say what these files would be read as, and list their columns. Nothing is stored."""
    request = {"files": _contents(files), "reading": _parsed(ReadingOptions, "reading", reading).given()}
    return submit(backend, response, "inspect", request, _are_large(files))


@router.put("/networks/{name}/tables/{option}", status_code=202, responses=QUEUES)
def set_table(
    backend: ReadyBackend,
    response: Response,
    name: NetworkName,
    option: Literal["services", "candidates", "failureClasses"],
    file: UploadFile,
    options: Annotated[str, Form(description="Options to store along with it, as JSON.")] = "{}",
    clear: Annotated[list[str] | None, Form(description="Stored options to forget along with it.")] = None,
    revision: SeenRevision = None,
) -> Job:
    """Have a worker replace the services, candidate links or failure classes with a CSV or xlsx table."""
    request: dict[str, Any] = {
        "name": name,
        "option": option,
        "files": _contents([file]),
        "revision": revision,
    }
    request |= {"options": _parsed(SomeOptions, "options", options).given(), "clear": clear or []}
    return submit(backend, response, "table", request, backend.client.is_large(name) or _are_large([file]))


def _contents(files: list[UploadFile]) -> dict[str, str]:
    contents = {file.filename or "": base64.b64encode(file.file.read()).decode() for file in files}
    if len(contents) < len(files):
        raise InputError("Two of the files have the same name. Give each once, under a name of its own.")
    return contents


def _are_large(files: list[UploadFile]) -> bool:
    return sum(file.size or 0 for file in files) > _LARGE_UPLOAD_BYTES


def _parsed(record: type[Parsed], field: str, text: str) -> Parsed:
    try:
        values: Any = json.loads(text)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or "cls" in values:
        raise InputError(f"The field {field!r} must be a JSON object of options.")
    return record.of(**values)
