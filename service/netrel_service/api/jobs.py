"""Routes that put a question to a worker, and follow the job."""

from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Response
from pydantic import Field, WrapValidator

from netrel.formats.preview import Preview
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.record import Record
from netrel.results.comparison import Comparison
from netrel.results.what_if import WhatIf
from netrel_schema.jobs.requests import is_being_created
from netrel_schema.networks.catalog import find_or_none, is_large
from netrel_service.api.backend import Backend, NetworkName, ReadyBackend
from netrel_service.api.errors import documented
from netrel_service.client import (
    ChangedNetwork,
    ChangeReport,
    ImportReport,
    JobState,
    NetworkState,
    SomeOptions,
    UndoReport,
)

router = APIRouter(tags=["Jobs"])

Overriding = Annotated[Options, WrapValidator(lambda given, _: SomeOptions.model_validate(given))]
"""Described as any options are, but checked against one another only together with the stored ones."""
QUEUES = documented(400, 403, 413, 429)
"""The errors of a route that queues work."""


class Upload(ImportReport):
    name: str
    notices: tuple[str, ...]
    """What the reader assumed, folded or left out."""


class Job(JobState):
    result: (
        WhatIf
        | Comparison
        | Preview
        | Upload
        | NetworkState
        | ChangedNetwork
        | ChangeReport
        | UndoReport
        | None
    ) = None
    """Given once the status is done."""


class WhatIfRequest(Record):
    changes: Changes
    options: Overriding = Field(default_factory=Options)
    """They override the network's own, for this question only."""


class CompareRequest(Record):
    first: str
    second: str
    options: Options = Field(default_factory=Options)
    """They override both networks' own, for this question only."""


def stated(changes: Changes) -> dict[str, Any]:
    changes.require_any()
    return changes.given()


def submit(
    backend: Backend,
    response: Response,
    kind: str,
    request: dict[str, Any],
    large: bool,
    creates: str | None = None,
) -> Job:
    """A job that `creates` a network is refused if there is one of that name, or soon will be."""
    read = backend.client.database.read
    with backend.room_for_a_job():
        # In this order, since a job that has just ended has left its network.
        if creates is not None and (is_being_created(read, creates) or find_or_none(read, creates)):
            raise HTTPException(
                409, f"There is a network {creates!r} already. Replace it, or choose another name."
            )
        job = backend.client.submit(kind, request, is_large=large, creates=creates)
    response.headers["Location"] = f"/api/v1/jobs/{job.id}"
    return Job.model_validate(job.to_dict())


@router.post("/networks/{name}/what-if", status_code=202, responses=QUEUES)
def what_if(backend: ReadyBackend, response: Response, name: NetworkName, question: WhatIfRequest) -> Job:
    """The figures before and after some changes, which are made to a copy."""
    request = {"name": name, "changes": stated(question.changes), "options": question.options.given()}
    large = backend.client.is_large(name) or is_large(1, question.options)
    return submit(backend, response, "what-if", request, large)


@router.post("/compare", status_code=202, responses=QUEUES)
def compare(backend: ReadyBackend, response: Response, question: CompareRequest) -> Job:
    """Two networks' reliability curves, and where they cross."""
    sizes = [backend.client.is_large(name) for name in (question.first, question.second)]
    request = {"first": question.first, "second": question.second, "options": question.options.given()}
    return submit(backend, response, "compare", request, any(sizes) or is_large(1, question.options))


@router.get("/jobs/{job_id}")
def get_job(backend: ReadyBackend, job_id: str) -> Job:
    """A job's progress, and at last its result or error."""
    return Job.model_validate(backend.client.job(job_id).to_dict())


@router.post("/jobs/{job_id}/cancel", responses=documented(403))
def cancel_job(backend: ReadyBackend, job_id: str) -> Job:
    """Stop a job, if it is queued or running."""
    return Job.model_validate(backend.client.cancel_job(job_id).to_dict())
