"""The one format of every error."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from netrel.errors import InputError, NetrelError
from netrel.record import Record
from netrel.refusals import Fault, refusal
from netrel_service.client import NotFoundError, OutdatedError

_MOST_PROBLEMS = 20
_WRAPPERS = ("options", "reading", "changes")


class ApiError(Record):
    status: int
    """The HTTP status."""
    title: str
    """The status in words."""
    detail: str
    """What is wrong, and how to put it right."""
    fields: dict[str, str] | None = None
    """Given if options or other fields of the request are at fault: by name, a sentence for each."""


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": ApiError, "description": HTTPStatus(status).phrase} for status in statuses}


def error_response(
    status: int,
    detail: str,
    headers: Mapping[str, str] | None = None,
    fields: Mapping[str, str] | None = None,
) -> Response:
    error = ApiError(
        status=status,
        title=HTTPStatus(status).phrase,
        detail=_encodable(detail),
        fields={_encodable(name): _encodable(text) for name, text in fields.items()} if fields else None,
    )
    retry = {"Retry-After": "5"} if status in (429, 503) else {}
    return Response(
        error.model_dump_json(exclude_none=True), status, {**retry, **(headers or {})}, "application/json"
    )


def _encodable(text: str) -> str:
    """A message may quote the request, and JSON may spell half a surrogate pair."""
    return text.encode(errors="replace").decode()


def _as_the_user_knows_it(fault: Fault) -> Fault:
    """Without the parts of its path that only say where in the request it lies."""
    place, *path = fault["loc"]
    if fault["type"] == "json_invalid":
        return {**fault, "loc": (), "msg": "The request's body is not valid JSON."}
    is_sentence = fault["type"] == "value_error"
    if path and path[0] in _WRAPPERS and (len(path) > 1 or is_sentence):
        path = path[1:]
    return {**fault, "loc": tuple(path) if path or is_sentence else (place,)}


async def _respond(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return error_response(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        error = refusal([_as_the_user_knows_it(fault) for fault in error.errors()[:_MOST_PROBLEMS]])
    if isinstance(error, NotFoundError):
        return error_response(404, str(error))
    if isinstance(error, OutdatedError):
        return error_response(409, str(error))
    if isinstance(error, InputError):
        return error_response(422, str(error), fields=error.fields)
    if isinstance(error, NetrelError):
        return error_response(503, str(error))
    return error_response(500, "Something unexpected went wrong. The service's log has the details.")


def handle_errors(app: FastAPI) -> None:
    for kind in (HTTPException, RequestValidationError, NetrelError, Exception):
        app.add_exception_handler(kind, _respond)
