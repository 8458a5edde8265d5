"""PyPSA networks, from export_to_csv_folder or export_to_excel."""

import re
from collections.abc import Sequence

import numpy as np

from netrel.errors import InputError
from netrel.formats.draft import Draft, Links, Nodes, Records
from netrel.formats.ledger import Ledger
from netrel.formats.maps.frames import WGS84
from netrel.formats.quoting import some
from netrel.formats.tables import equipment
from netrel.formats.tables.grid import read_table
from netrel.formats.tables.sheets import Sheet
from netrel.options.reading import ReadingOptions

_BRANCHES = ("lines", "transformers", "links", "processes")
_OWN = re.compile(
    "(buses|lines|transformers|links|processes|generators|loads|storage_units|stores|shunt_impedances|carriers"
    "|global_constraints|line_types|transformer_types|sub_networks|shapes|snapshots|investment_periods"
    "|scenarios|network|meta|crs)(-.+)?"
)
_MARKS = {"pypsa_version", "v_nom", "s_nom", "p_nom", "p_set", "num_parallel"}


def claim(sheets: Sequence[Sheet]) -> list[Sheet]:
    own = [sheet for sheet in sheets if _OWN.fullmatch(sheet.title)]
    titled = {sheet.title: sheet for sheet in own}
    # Other data sets have a bus0 and a bus1 too, but their own ids and units.
    has_buses = "buses" in titled and titled["buses"].names[:1] in (["name"], ["Bus"], [""])
    has_branches = any({"bus0", "bus1"} <= set(titled[title].names) for title in _BRANCHES if title in titled)
    is_marked = has_buses and any(_MARKS.intersection(sheet.names) or "-p_" in sheet.title for sheet in own)
    return own if is_marked and has_branches and len(titled) == len(own) else []


def read(sheets: Sequence[Sheet], options: ReadingOptions, ledger: Ledger) -> Draft:
    titled, draft = {sheet.title: sheet for sheet in sheets}, Draft()
    buses = titled["buses"].table(draft.notices)
    if "scenario" in buses.columns or not buses.columns:
        raise InputError(f"{buses.origin} does not list each bus once. Export one scenario of the network.")
    ids = list(next(iter(buses.columns.values())))
    buses.columns.pop("column1", None)
    buses.crs = _crs(titled.get("network"), ledger)
    draft.nodes.append(Nodes(ids=ids, **buses.common_fields()))
    parts = [draft]
    for sheet in (titled[title] for title in _BRANCHES if title in titled):
        parts.append(branches := read_table(sheet.blank, sheet.rows(), options))
        for links in branches.links:
            _as_branches(links, options, branches.notices)
    if "generators" in titled and "bus" in titled["generators"].names:
        units = titled["generators"].table(draft.notices)
        carriers = units.columns.get("carrier", [""] * len(units))
        # Load shedding is modelled as a generator at every bus.
        is_real = np.array([not re.match("(?i)load($|.?shed)", carrier) for carrier in carriers], np.bool_)
        parts.append(equipment.sources(units, "bus", equipment.producing(units, options) & is_real))
    if "loads" in titled and "bus" in titled["loads"].names:
        parts.append(_loads(titled, buses, ids, options, ledger))
    return Draft.of(parts)


def _crs(network: Sheet | None, ledger: Ledger) -> str:
    if network is None or not len(codes := network.table([]).columns.get("srid", ())):
        return WGS84
    ledger.use(network.origin)
    return f"EPSG:{codes[0]}"


def _as_branches(links: Links, options: ReadingOptions, notices: list[str]) -> None:
    links.length_unit = "km, as in PyPSA"
    # A link with losses is modelled by two, of which the second says that it is the first reversed.
    links.directed = "reversed" in links.columns
    links.physical = not links.directed
    for size in ("s_nom", "p_nom"):
        is_optional = equipment.says_yes(links, f"{size}_extendable")
        if (new := np.flatnonzero(is_optional & (equipment.amounts(links, size, options) == 0))).size:
            notices.append(
                f"{links.origin}: extendable branches with no capacity yet are counted: {links.where(new)}. "
                "Set active to False for those that are not built."
            )


def _loads(
    titled: dict[str, Sheet], buses: Records, ids: list[str], options: ReadingOptions, ledger: Ledger
) -> Draft:
    notices: list[str] = []
    loads = titled["loads"].table(notices)
    demand = equipment.amounts(loads, "p_set", options)
    if "loads-p_set" in titled:
        series = titled["loads-p_set"].table(notices)
        for record, name in enumerate(next(iter(loads.columns.values())) if len(series) else ()):
            if name in series.columns:
                demand[record] = equipment.amounts(series, name, options).mean()
                ledger.use(series.origin)
        notices.append(
            f"{series.origin}: each load's demand is its mean over {len(series):,} snapshots, in MW."
        )
    carrier = dict(zip(ids, buses.columns.get("carrier", ()), strict=False))
    if len(carriers := sorted({carrier.get(bus) or "AC" for bus in loads.columns["bus"]})) > 1:
        notices.append(f"{loads.origin}: demand for several carriers is counted alike: {some(carriers)}.")
    draft = equipment.loads(loads, "bus", demand)
    draft.notices += notices
    return draft
