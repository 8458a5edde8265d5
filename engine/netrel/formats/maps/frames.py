"""Coordinate systems: which one a layer is in, and the way from it to longitude and latitude."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted
from netrel.options.reading import ReadingOptions

WGS84 = "EPSG:4326"
# These are within a metre or two of it.
_LIKE_WGS84 = re.compile(r"(?i)CRS:?84|WGS ?84$|\b(4326|4979|4269|4258|4283|4674|4617|4167|4171|7844)$")
_CODE = re.compile(r"(?i)(?:.{0,60}\b(EPSG|ESRI)\W+(?:[\d.]+[:/])?)?(\d{4,6})")
_WKT = re.compile(r"\s*(PROJ|GEOG|GEOD|COMPD_|COMPOUND|BOUND)(CS|CRS)\[")
# PROJ would open the grids and files that these name.
_REFERS_TO_FILES = re.compile(r"(?i)PARAMETERFILE|GRIDS(?!=@null\b)|\+(init|file|model)|PROJ-based")


@lru_cache(maxsize=32)
def _transformer(crs: str) -> Any:
    """None if the system is unknown, or is tied to no place on Earth."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    if code := _CODE.fullmatch(crs.strip()):
        texts = [f"{authority}:{code[2]}" for authority in (code[1] or "EPSG", "ESRI")]
    else:
        texts = [crs] if _WKT.match(crs) and not _REFERS_TO_FILES.search(crs) else []
    for text in texts:
        try:
            system = CRS.from_user_input(text)
            if system.is_projected or system.is_geographic:
                return Transformer.from_crs(system, WGS84, always_xy=True)
        except (ProjError, UnicodeError):
            continue
    return None


def _is_known(crs: str) -> bool:
    return bool(crs) and _transformer(crs) is not None


def is_projected(crs: str) -> bool:
    return bool(_transformer(crs).source_crs.is_projected)


def to_degrees(points: Floats, crs: str) -> Floats:
    """NaN for a point that the system cannot place."""
    degrees = np.column_stack(_transformer(crs).transform(*(axis.tolist() for axis in points.T)))
    return np.where(np.isfinite(degrees), degrees, np.nan)


def fit_degrees(points: Floats) -> bool:
    return not (np.abs(points) > (360, 90)).any()


def stated_crs(options: ReadingOptions) -> str | None:
    """That of --crs: "" for a plane that is tied to no place, and None if it is not given."""
    if options.crs is None or options.crs.lower() == "none":
        return options.crs and ""
    if _LIKE_WGS84.search(options.crs):
        return WGS84
    if not _is_known(options.crs):
        raise InputError(
            f"--crs: {quoted(options.crs)} is not known. Give a code such as EPSG:27700, or none."
        )
    return options.crs


def set_frame(records: Records, points: Floats, options: ReadingOptions, notices: list[str]) -> None:
    """Settles `crs` and `in_degrees`. On entry, `crs` is whatever the file declares."""
    stated = stated_crs(options)
    drawn = points[~np.isnan(points[:, 0])]
    is_sound = fit_degrees(drawn) if _LIKE_WGS84.search(records.crs) else _is_known(records.crs)
    crs = records.crs if is_sound or stated is None else stated
    if stated and is_sound and crs != stated:
        notices.append(
            f"{records.origin} keeps its own coordinate system: --crs serves files that have none."
        )
    records.crs, records.in_degrees = "", False
    if stated == "":
        return
    if not crs or _LIKE_WGS84.search(crs):
        records.in_degrees = fit_degrees(drawn)
        records.crs = WGS84 if crs and records.in_degrees else ""
    elif _is_known(crs):
        degrees = to_degrees(drawn[:: 1 + len(drawn) // 1000], crs)
        if not np.isnan(degrees).any() and fit_degrees(degrees):
            records.crs, name = crs, _transformer(crs).source_crs.name
            notices.append(
                f"{records.origin}: longitude and latitude are computed from {name}. --crs none keeps only "
                "x and y."
            )
    if not records.crs and not records.in_degrees:
        if stated:
            raise InputError(f"{records.origin}: its coordinates do not fit --crs {stated}. Check the code.")
        notices.append(
            f"{records.origin}: coordinates are projected in no system that is known, so they are x and y "
            "with no unit. Name it, as in --crs EPSG:27700."
        )
