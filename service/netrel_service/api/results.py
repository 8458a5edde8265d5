"""Routes that read a network's results. Each says whether they are current."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from netrel.options import Options
from netrel.problem.asset_classes import AssetClasses, asset_classes
from netrel.record import Record
from netrel.results.analysis import Summary
from netrel.results.curves import Curves
from netrel.results.elements import LinkResult, NodeResult
from netrel.results.plan import Plan, Recommendation, SwitchRecommendation
from netrel.results.scenarios import Scenarios
from netrel.results.services import ServiceResult
from netrel_schema.networks.catalog import caveat
from netrel_schema.results.reading import Table, stored_analysis, with_caveat
from netrel_service.api.backend import Backend, NetworkName, ReadyBackend, WithHeaders
from netrel_service.api.errors import documented
from netrel_service.client import Client, HistoryEntry, NotFoundError, Page
from netrel_service.web.document import Dashboard, stored_dashboard
from netrel_service.web.excerpt import MOST_FEATURES, feature_page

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
    is_stale: bool = False
    """Whether these results may not belong to the network as it is now."""


class LinkPage(Record):
    total: int
    rows: tuple[LinkResult, ...]
    is_stale: bool = False
    """Whether these results may not belong to the network as it is now."""


class ServicePage(Record):
    total: int
    rows: tuple[ServiceResult, ...]
    is_stale: bool = False
    """Whether these results may not belong to the network as it is now."""


class Recommendations(Record):
    recommendations: tuple[Recommendation, ...]
    plan: Plan | None
    switches: tuple[SwitchRecommendation, ...] = ()
    is_stale: bool = False
    """Whether these results may not belong to the network as it is now."""


class Feature(Record):
    type: Literal["Feature"]
    geometry: dict[str, Any] | None
    properties: dict[str, Any]


class FeatureCollection(Record, extra="allow"):
    type: Literal["FeatureCollection"]
    features: tuple[Feature, ...]


def _with_status(read: Callable[..., Any], client: Client, name: str, *arguments: Any) -> WithHeaders:
    # The state comes first, so that old results never get the status of newer ones.
    state = client.state(name)
    return WithHeaders(read(client, name, caveat(state), *arguments), {"Netrel-Status": state.status})


async def _marked(backend: Backend, read: Callable[..., Any], name: str, *arguments: Any) -> Response:
    """`read` takes the client, the name, and the warning that is due unless the results are current."""
    return await backend.shared(_with_status, read, backend.client, name, *arguments)


def _summary(client: Client, name: str, warning: str | None) -> Summary:
    return with_caveat(client.summary(name), warning)


@router.get("/summary", response_model=Summary)
async def summary(backend: ReadyBackend, name: NetworkName) -> Response:
    """The results for the network as a whole. If they are not current, the first warning says so."""
    return await _marked(backend, _summary, name)


def _page(client: Client, name: str, _: str | None, table: Table, paging: Paging) -> Page:
    descending = paging.order == "descending"
    return client.elements(
        name, table, sort=paging.sort, descending=descending, offset=paging.offset, limit=paging.limit
    )


@router.get("/nodes", response_model=NodePage)
async def nodes(backend: ReadyBackend, name: NetworkName, paging: Annotated[Paging, Query()]) -> Response:
    """A page of the nodes' results."""
    return await _marked(backend, _page, name, "nodes", paging)


@router.get("/links", response_model=LinkPage)
async def links(backend: ReadyBackend, name: NetworkName, paging: Annotated[Paging, Query()]) -> Response:
    """A page of the links' results."""
    return await _marked(backend, _page, name, "links", paging)


@router.get("/services", response_model=ServicePage)
async def services(backend: ReadyBackend, name: NetworkName, paging: Annotated[Paging, Query()]) -> Response:
    """A page of the services' results."""
    return await _marked(backend, _page, name, "services", paging)


def _curves(client: Client, name: str, _: str | None) -> Curves:
    if (found := client.summary(name).curves) is None:
        raise NotFoundError(
            f"The analysis of {name!r} has no curves. See its warnings and the option curves."
        )
    return found


@router.get("/curves", response_model=Curves)
async def curves(backend: ReadyBackend, name: NetworkName) -> Response:
    """Reliability against availability, beside the degree formulas."""
    return await _marked(backend, _curves, name)


def _recommendations(client: Client, name: str, warning: str | None) -> Recommendations:
    found = client.summary(name)
    return Recommendations(
        recommendations=found.recommendations,
        plan=found.plan,
        switches=found.switches,
        is_stale=bool(warning),
    )


@router.get("/recommendations", response_model=Recommendations)
async def recommendations(backend: ReadyBackend, name: NetworkName) -> Response:
    """The links and switches to add, and gain against spend."""
    return await _marked(backend, _recommendations, name)


@router.get("/history", response_model=list[HistoryEntry])
async def history(backend: ReadyBackend, name: NetworkName) -> Response:
    """The analyses so far, oldest first, and what changed each time."""
    return await backend.shared(backend.client.history, name)


@router.get("/options", response_model=Options)
def options(
    backend: ReadyBackend,
    name: NetworkName,
    given: Annotated[bool, Query(description="Leave out those that were never set.")] = False,
) -> Any:
    """The options that the network is analysed with."""
    found = backend.client.options(name)
    return JSONResponse(found.given()) if given else found


@router.get("/classes")
def classes(
    backend: ReadyBackend,
    name: NetworkName,
    by: Annotated[str, Query(description="The property to group the elements by.")] = "kind",
) -> AssetClasses:
    """The failure classes in force, and the classes of asset that the network has, with counts and km."""
    return asset_classes(*backend.client.load(name), by)


def _features(client: Client, name: str, warning: str | None, offset: int, limit: int) -> dict[str, Any]:
    has_results = client.state(name).analyzed_revision is not None
    analysis = stored_analysis(client.database.read, name)[1] if has_results else None
    features = feature_page(client.load(name)[0], analysis, offset, limit)
    # The links are those of this moment, which no poll may have seen yet.
    return features | {"isStale": bool(warning) or not client.check(name)}


@router.get("/geojson", response_model=FeatureCollection)
async def geojson(
    backend: ReadyBackend,
    name: NetworkName,
    offset: Annotated[int, Query(ge=0, lt=2**31)] = 0,
    limit: Annotated[int, Query(ge=1, le=MOST_FEATURES)] = MOST_FEATURES,
) -> Response:
    """Nodes, links and recommended links with their results, for a map.

    If `numberMatched` is more than the limit, they come in pages, those that matter most first.
    """
    return await _marked(backend, _features, name, offset, limit)


@router.get("/diff/{other}", response_model=Scenarios, responses=documented(409))
async def diff(backend: ReadyBackend, name: NetworkName, other: NetworkName) -> Response:
    """This network and another side by side: figures, who gains and who loses, and cost."""
    return await backend.shared(backend.client.scenarios, name, other)


def _dashboard(client: Client, name: str, warning: str | None) -> Dashboard:
    found = stored_dashboard(client, name)
    return found.model_copy(update={"is_stale": True}) if warning else found


@router.get("/dashboard", response_model=Dashboard)
async def dashboard(backend: ReadyBackend, name: NetworkName) -> Response:
    """All that the web page shows."""
    return await _marked(backend, _dashboard, name)
