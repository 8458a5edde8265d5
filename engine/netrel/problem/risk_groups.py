"""Shared-risk groups: links that fail together, such as those in one duct."""

import re
from typing import Any

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.errors import InputError
from netrel.network import Network
from netrel.options.condition import ConditionOptions
from netrel.problem.availability import complement
from netrel.results.notices import Notice, notice


def fallible_groups(network: Network, options: ConditionOptions) -> tuple[tuple[str, ...], Floats, Integers]:
    """The groups that can fail: their names, their unavailabilities, and rows of (link, group)."""
    listed, members = options.risk_groups or {}, group_members(network)
    if (listed or options.risk_group_availability not in (None, 1)) and not members:
        raise InputError(
            "Risk groups were given an availability, but no link has a riskGroups property. "
            "Name each link's groups in that property, or leave the option out."
        )
    names: list[str] = []
    downs: list[float] = []
    rows: list[tuple[int, int]] = []
    for name, links in members.items():
        availability = listed.get(name, options.risk_group_availability)
        if availability is None:
            raise InputError(
                f"{network.describe_link(links[0])} is in the risk group {name!r}, which has no "
                f"availability. Give it one with --risk-groups {name}=P, or one for all groups with "
                "--risk-group-availability P (1 leaves them out)."
            )
        if availability < 1:
            rows += [(link, len(downs)) for link in links]
            names.append(name)
            downs.append(float(complement(availability)))
    return tuple(names), np.array(downs), np.array(rows, dtype=np.int32).reshape(-1, 2)


def group_notices(network: Network, options: ConditionOptions) -> tuple[Notice, ...]:
    """What was assumed about the groups, and which listed ones hold no link."""
    members, listed = group_members(network), options.risk_groups or {}
    notices = []
    if unused := [name for name in listed if name not in members]:
        notices.append(
            notice("empty-groups", "possible", f"No link is in these risk groups: {', '.join(unused)}.")
        )
    if defaulted := sum(name not in listed for name in members):
        taken = f"Risk groups that took the availability {options.risk_group_availability}"
        notices.append(notice("default-groups", "routine", f"{taken}: {defaulted} of {len(members)}."))
    return tuple(notices)


def group_members(network: Network) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    for link, value in enumerate(network.link_properties.get("riskGroups", ())):
        for name in dict.fromkeys(_names(value)):
            members.setdefault(name, []).append(link)
    return members


def _names(value: Any) -> list[str]:
    """A list of names, or one text with commas, semicolons or bars between them."""
    if isinstance(value, str):
        value = re.split("[,;|]", value)
    elif not isinstance(value, list | tuple | set | frozenset | np.ndarray):
        value = [value]
    # A column of group numbers with gaps arrives as floats.
    given = (item for item in value if item is not None and item == item)
    texts = (str(int(item) if isinstance(item, float) and item.is_integer() else item) for item in given)
    return sorted(text.strip() for text in texts if text.strip())
