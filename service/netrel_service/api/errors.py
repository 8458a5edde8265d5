"""The one format of every error."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from netrel.errors import InputError, NetrelError
from netrel.record import Record
from netrel_service.client import NotFoundError, OutdatedError

_MOST_PROBLEMS = 5


class ApiError(Record):
    status: int
    """The HTTP status."""
    title: str
    """The status in words."""
    detail: str
    """What is wrong, and how to put it right."""


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": ApiError, "description": HTTPStatus(status).phrase} for status in statuses}


def error_response(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    # A message may quote the request, and JSON may spell half a surrogate pair.
    detail = detail.encode(errors="replace").decode()
    error = ApiError(status=status, title=HTTPStatus(status).phrase, detail=detail)
    retry = {"Retry-After": "5"} if status in (429, 503) else {}
    return Response(error.model_dump_json(), status, {**retry, **(headers or {})}, "application/json")


async def _respond(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return error_response(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        problems = (
            f"{'.'.join(map(str, problem['loc']))}: {problem['msg'].removeprefix('Value error, ')}"
            for problem in error.errors()[:_MOST_PROBLEMS]
        )
        return error_response(422, "; ".join(problems))
    if isinstance(error, NotFoundError):
        return error_response(404, str(error))
    if isinstance(error, OutdatedError):
        return error_response(409, str(error))
    if isinstance(error, NetrelError):
        return error_response(422 if isinstance(error, InputError) else 503, str(error))
    return error_response(500, "Something unexpected went wrong. The service's log has the details.")


def handle_errors(app: FastAPI) -> None:
    for kind in (HTTPException, RequestValidationError, NetrelError, Exception):
        app.add_exception_handler(kind, _respond)
