"""The application: the API under /api/v1, the metrics and the web page."""

import warnings
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from importlib.metadata import version
from typing import Literal

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.responses import FileResponse, PlainTextResponse
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from prometheus_client import generate_latest

from netrel.formats.columns.roles import ColumnRole, column_roles
from netrel.options import Options
from netrel.options.description import OptionField, describe
from netrel.options.reading import ReadingOptions
from netrel.record import Record
from netrel_schema.results.cookbook import cookbook
from netrel_service.api import changes, downloads, jobs, networks, results, uploads
from netrel_service.api.backend import AnyBackend, Backend, ReadyBackend
from netrel_service.api.errors import documented, handle_errors
from netrel_service.api.gate import Gate
from netrel_service.api.metrics import Metrics
from netrel_service.api.settings import Access, ApiSettings
from netrel_service.client import UnavailableError
from netrel_service.web.assets import STATIC, plotly_script

_PREFIX = "/api/v1"
# This only describes the tokens in the OpenAPI document. The gate enforces them.
_BEARER = Depends(HTTPBearer(auto_error=False, description="`netrel token` prints one."))

public = APIRouter(tags=["Service"])
guarded = APIRouter(tags=["Service"], dependencies=[_BEARER], responses=documented(401, 503))


class Status(Record):
    status: Literal["ok"] = "ok"


class Session(Record):
    access: Access
    queries: dict[str, str]
    """The Cypher that `netrel cypher` lists."""
    browser_url: str | None = None
    """Where Neo4j Browser is, if it is known."""
    settings: tuple[OptionField, ...] = ()
    """The options of an analysis, described for a form."""
    reading: tuple[OptionField, ...] = ()
    column_roles: tuple[ColumnRole, ...] = ()


@public.get(f"{_PREFIX}/health")
async def health() -> Status:
    """Whether this process answers."""
    return Status()


@public.get(f"{_PREFIX}/ready", responses=documented(503))
async def ready(backend: ReadyBackend) -> Status:
    """Whether Neo4j and Redis answer too, the database's format is current, and networks are checked."""
    if problem := backend.health.upkeep.problem:
        raise UnavailableError(problem)
    return Status()


@public.get("/", include_in_schema=False)
async def page() -> Response:
    return FileResponse(STATIC / "index.html")


@public.get("/static/plotly.min.js", include_in_schema=False)
async def plotly() -> Response:
    return FileResponse(plotly_script())


@guarded.get(f"{_PREFIX}/session")
async def session(request: Request, backend: AnyBackend) -> Session:
    """What the token allows, and what the page builds its forms from."""
    return Session(
        access=request.state.access,
        queries=cookbook(),
        browser_url=backend.settings.neo4j_browser_url,
        settings=tuple(describe(Options).values()),
        reading=tuple(describe(ReadingOptions).values()),
        column_roles=column_roles(),
    )


@guarded.get("/metrics", response_class=PlainTextResponse)
def metrics(backend: AnyBackend) -> Response:
    """Reliability, staleness, single points of failure and jobs, for Prometheus."""
    return Response(generate_latest(Metrics(backend)), media_type="text/plain; version=0.0.4")


def create_app(settings: ApiSettings) -> FastAPI:
    # FastAPI silences this for its own parameters, but records are built later, on first use.
    warnings.filterwarnings("ignore", "The 'alias' attribute with value")
    backend = Backend(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with closing(backend.client), backend.health.watching():
            yield

    app = FastAPI(
        title="netrel",
        summary="Reliability of infrastructure networks kept in Neo4j",
        version=version("netrel"),
        openapi_url=f"{_PREFIX}/openapi.json",
        # FastAPI's own documentation pages load their scripts from a CDN.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        lifespan=lifespan,
    )
    app.state.backend = backend
    for routes in (results, downloads, networks, changes, uploads, jobs):
        app.include_router(
            routes.router, prefix=_PREFIX, dependencies=[_BEARER], responses=documented(401, 404, 422, 503)
        )
    app.include_router(public)
    app.include_router(guarded)
    app.mount("/static", StaticFiles(directory=STATIC))
    tokens: dict[Access, str] = {"read": settings.token("read"), "write": settings.token("write")}
    app.add_middleware(Gate, tokens=tokens, settings=settings)
    handle_errors(app)
    return app
