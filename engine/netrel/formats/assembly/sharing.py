"""Shares a line's length and failure data among its parts, so that in series they are the line again."""

from collections.abc import Callable
from typing import Any

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.formats.draft import Links
from netrel.network.properties import DEVICE_PROPERTIES, Column

_LEAST = 1e-12
_RULES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "lengthKm": np.multiply,
    "outagesPerYear": np.multiply,
    "temporaryPerYear": np.multiply,
    "mtbfHours": np.divide,
    "availability": np.power,
    "unavailability": lambda whole, share: -np.expm1(share * np.log1p(-whole)),
}
KeptRecords = list[tuple[Links, Integers]]
"""Each table, with the records of it that are links of the network."""


def _per_link(tables: KeptRecords, attribute: str, default: float) -> Floats:
    values = [(getattr(links, attribute), kept) for links, kept in tables]
    return np.concatenate([np.full(len(kept), default) if own is None else own[kept] for own, kept in values])


def measure_lengths(tables: KeptRecords, columns: dict[str, Column], notices: list[str]) -> None:
    """Gives a drawn line that has no length of its own the one on the map."""
    if all(links.drawn_km is None for links, _ in tables):
        return
    drawn = _per_link(tables, "drawn_km", np.nan)
    given = np.asarray(columns.get("lengthKm", np.full(len(drawn), np.nan)), dtype=np.float64)
    if (is_measured := np.isnan(given) & ~np.isnan(drawn)).any():
        columns["lengthKm"] = np.where(is_measured, drawn, given)
        origins = dict.fromkeys(links.origin for links, _ in tables if links.drawn_km is not None)
        which = "" if is_measured.all() else f" that give none: {is_measured.sum():,}"
        notices.append(f"{', '.join(origins)}: lengthKm is measured along the lines{which}.")


def share_among_parts(tables: KeptRecords, columns: dict[str, Column], notices: list[str]) -> None:
    if all(links.shares is None for links, _ in tables):
        return
    shares = _per_link(tables, "shares", 1)
    if not (parts := np.flatnonzero(shares < 1)).size:
        return
    for name in columns.keys() & _RULES.keys():
        values = np.array(columns[name], dtype=np.float64)
        with np.errstate(divide="ignore", over="ignore"):
            values[parts] = np.minimum(_RULES[name](values[parts], np.maximum(shares[parts], _LEAST)), 1e300)
        columns[name] = values
    ends = [
        (links.sources[record], links.targets[record]) for links, kept in tables for record in kept.tolist()
    ]
    _keep_own_devices(columns, parts, ends)
    notices.append(
        f"Links that are parts of a drawn line: {parts.size:,}. Each has its share of the line's length and "
        "failure data, or else the whole default availability."
    )


def _keep_own_devices(columns: dict[str, Column], parts: Integers, ends: list[tuple[str, str]]) -> None:
    """A device stays at its node. A tie is open in the part with its open end or device, or all along."""
    had_any, has_any = np.zeros((2, len(ends)), np.bool_)
    is_stated = np.array([bool(at) for at in columns.get("openAt", [None] * len(ends))], np.bool_)
    for name in columns.keys() & DEVICE_PROPERTIES:
        devices: list[Any] = list(columns[name])
        for part in parts.tolist():
            had_any[part] |= bool(devices[part])
            devices[part] = [node for node in devices[part] or () if node in ends[part]] or None
            has_any[part] |= bool(devices[part])
        columns[name] = devices
    if "normallyOpen" in columns:
        has_open_end = [bool(at) for at in columns.get("openAt", [None] * len(ends))]
        is_open = np.where(is_stated, has_open_end, has_any | ~had_any)
        columns["normallyOpen"] = np.array(columns["normallyOpen"], np.bool_) & is_open
