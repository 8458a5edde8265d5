"""Routes that read a network's results."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from netrel.options import Options
from netrel.record import Record
from netrel.results.analysis import Summary
from netrel.results.curves import Curves
from netrel.results.elements import LinkResult, NodeResult
from netrel.results.plan import Plan, Recommendation, SwitchRecommendation
from netrel_service.api.backend import NetworkName, ReadyBackend
from netrel_service.client import Client, HistoryEntry, NotFoundError, Page
from netrel_service.web.document import Dashboard, stored_dashboard

router = APIRouter(prefix="/networks/{name}", tags=["Results"])


class Paging(Record):
    sort: str | None = None
    """A field of the rows, such as criticality. Rows that lack it come last."""
    order: Literal["ascending", "descending"] = "ascending"
    offset: int = Field(default=0, ge=0, lt=2**31)
    limit: int = Field(default=100, ge=1, le=10_000)


class NodePage(Record):
    total: int
    rows: tuple[NodeResult, ...]


class LinkPage(Record):
    total: int
    rows: tuple[LinkResult, ...]


class Recommendations(Record):
    recommendations: tuple[Recommendation, ...]
    plan: Plan | None
    switches: tuple[SwitchRecommendation, ...] = ()


class Feature(Record):
    type: Literal["Feature"]
    geometry: dict[str, Any] | None
    properties: dict[str, Any]


class FeatureCollection(Record, extra="allow"):
    type: Literal["FeatureCollection"]
    features: tuple[Feature, ...]


@router.get("/summary", response_model=Summary)
async def summary(backend: ReadyBackend, name: NetworkName) -> Response:
    """The results that belong to the network as a whole."""
    return await backend.shared(backend.client.summary, name)


def _page(client: Client, name: str, table: Literal["nodes", "links"], paging: Paging) -> Page:
    descending = paging.order == "descending"
    return client.elements(
        name, table, sort=paging.sort, descending=descending, offset=paging.offset, limit=paging.limit
    )


@router.get("/nodes", response_model=NodePage)
async def nodes(backend: ReadyBackend, name: NetworkName, paging: Annotated[Paging, Query()]) -> Response:
    """A page of the nodes' results."""
    return await backend.shared(_page, backend.client, name, "nodes", paging)


@router.get("/links", response_model=LinkPage)
async def links(backend: ReadyBackend, name: NetworkName, paging: Annotated[Paging, Query()]) -> Response:
    """A page of the links' results."""
    return await backend.shared(_page, backend.client, name, "links", paging)


@router.get("/curves")
def curves(backend: ReadyBackend, name: NetworkName) -> Curves:
    """Reliability against availability, beside the degree formulas."""
    if (found := backend.client.summary(name).curves) is None:
        raise NotFoundError(
            f"The analysis of {name!r} has no curves. See its warnings and the option curves."
        )
    return found


@router.get("/recommendations")
def recommendations(backend: ReadyBackend, name: NetworkName) -> Recommendations:
    """The links and switches to add, and gain against spend."""
    found = backend.client.summary(name)
    return Recommendations(recommendations=found.recommendations, plan=found.plan, switches=found.switches)


@router.get("/history", response_model=list[HistoryEntry])
async def history(backend: ReadyBackend, name: NetworkName) -> Response:
    """The analyses so far, oldest first, and what changed each time."""
    return await backend.shared(backend.client.history, name)


@router.get("/options")
def options(backend: ReadyBackend, name: NetworkName) -> Options:
    """The options that the network is analysed with."""
    return backend.client.options(name)


def _features(client: Client, name: str) -> dict[str, Any]:
    from netrel.formats.writers.output import geojson_features

    has_results = client.state(name).analyzed_revision is not None
    return geojson_features(client.load(name)[0], client.analysis(name) if has_results else None)


@router.get("/geojson", response_model=FeatureCollection)
async def geojson(backend: ReadyBackend, name: NetworkName) -> Response:
    """Nodes, links and recommended links with their results, for a map."""
    return await backend.shared(_features, backend.client, name)


@router.get("/dashboard", response_model=Dashboard)
async def dashboard(backend: ReadyBackend, name: NetworkName) -> Response:
    """All that the web page shows."""
    return await backend.shared(stored_dashboard, backend.client, name)
