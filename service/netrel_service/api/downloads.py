"""Routes that give a file."""

from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, Query, Response

from netrel.formats.writers import output
from netrel_service.api.backend import NetworkName, ReadyBackend
from netrel_service.api.errors import documented
from netrel_service.web.document import stored_dashboard
from netrel_service.web.report import file_stem, report_html

router = APIRouter(prefix="/networks/{name}", tags=["Results"])

_FILES = {
    "xlsx": ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "geojson": ("geojson", "application/geo+json"),
    "csv": ("zip", "application/zip"),
    "graphml": ("graphml", "application/graphml+xml"),
    "json": ("json", "application/json"),
}
"""By format, the suffix and the media type."""


def _giving(*media_types: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {"schema": {}} for media_type in media_types}}}


def _download(content: bytes, file_name: str, media_type: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(file_name)}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


@router.get(
    "/export",
    response_class=Response,
    responses=_giving(*(media_type for _, media_type in _FILES.values())) | documented(409),
)
def export(
    backend: ReadyBackend,
    name: NetworkName,
    kind: Annotated[Literal["xlsx", "geojson", "csv", "graphml", "json"], Query(alias="format")] = "xlsx",
    results: bool = True,
) -> Response:
    """The whole network as `netrel export` writes it. With `results`, they must be current."""
    if results:
        network, _, analysis = backend.client.analyzed(name)
    else:
        network, analysis = backend.client.load(name)[0], None
    suffix, media_type = _FILES[kind]
    return _download(output.export(network, kind, analysis), f"{file_stem(name)}.{suffix}", media_type)


@router.get("/report", response_class=Response, responses=_giving("text/html"))
def report(backend: ReadyBackend, name: NetworkName) -> Response:
    """The page as one HTML file, as `netrel report` writes it."""
    backend.client.check(name)  # So that it says if the network has just been edited in Cypher.
    text = report_html(stored_dashboard(backend.client, name))
    return _download(text.encode(errors="replace"), f"{file_stem(name)}-report.html", "text/html")
