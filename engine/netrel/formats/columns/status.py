"""Nodes and links that a file lists, but that are not built or not in service."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from netrel.arrays import Flags
from netrel.formats.columns.device_names import says_tie
from netrel.formats.columns.names import squashed, words
from netrel.formats.draft import Records
from netrel.formats.quoting import quoted, some
from netrel.network.properties import Column, plain_values

_OFF = set(words("0 00 false f no n off"))
_ON = set(words("1 10 true t yes y on"))
_NOT_BUILT = set(
    words(
        "proposed planned planning inplanning underconstruction inconstruction construction future projected "
        "design indesign permitting inpermitting underconsideration approved announced notbuilt unbuilt "
        "preconstruction cancelled canceled shelved decommissioned abandoned abandonedinplace retired "
        "removed dismantled demolished razed geplant imbau stillgelegt"
    )
)
NOT_THERE = _NOT_BUILT | set(
    words(
        "outofservice notinservice oos inactive disabled disused offline mothballed deenergized deenergised "
        "disconnected notconnected notinuse notoperational nonoperational outofuse outoforder"
    )
)
NOT_CURRENT = re.compile(r"(?i)candidate|proposed|planned|abandoned|backup|(^|[\W_])(old|copy)($|[\W_])")
"""In the name of a file or layer that is no part of today's network."""
_THERE = set(
    words(
        "inservice active operational operating inoperation existing built asbuilt connected enabled online "
        "energized energised live inuse commissioned installed open closed"
    )
)
_OWNERS = (
    "link|line|edge|branch|br|span|route|circuit|cable|pipe|node|bus|site|station|asset|facility|project"
    "|service|operational|operating|operation|op|oper|construction|build|installation|current|lifecycle|lc"
)
_STATUS = re.compile(
    f"({_OWNERS})*(status(code)?)|life(cycle|cyclestage|cyclestate|cycles)|conditionoffacility"
)
_DOUBTFUL = re.compile(f"({_OWNERS})*(state|stage|stat)|power|railway|highway|pipeline|condition|folder")
"""These mostly hold something else, such as Texas. Only words that are known count."""
_IS_THERE = re.compile(
    "(is)?(inservice|inserv|active|enabled|operational|inoperation|built|energi[sz]ed|inuse)"
)
_SHAPEFILE_NAMES = {
    "undercons": "underconstruction",
    "outofser": "outofservice",
    "decommissi": "decommissioned",
}


def _flagged(name: str) -> str | None:
    """The state that a yes means, under a name such as under_construction."""
    word = _SHAPEFILE_NAMES.get(name, name.removeprefix("is"))
    return word if word in NOT_THERE - {"approved", "design", "projected", "construction"} else None


def is_status(column: str) -> bool:
    name = squashed(column)
    return bool(_STATUS.fullmatch(name) or _IS_THERE.fullmatch(name) or _flagged(name))


def _word(cell: Any) -> str:
    return "" if cell is None else squashed(str(cell))


def _state(word: str) -> str:
    """As in "Planned (2027)" and "Proposed - phase 2"."""
    leading = re.match("planned(?!outage|maint)|proposed|underconstruction|abandoned|decommissioned", word)
    return leading[0] if leading else word


def _states(records: Records, notices: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Each column that says what is in service, with every record's state as one word."""
    for column, cells in records.columns.items():
        name = squashed(column)
        if not (is_status(column) or _DOUBTFUL.fullmatch(name)):
            continue
        texts = [cell if cell is None else str(cell) for cell in plain_values(cells)]
        word_of = {text: _state(_word(text)) for text in dict.fromkeys(texts)}
        said = set(word_of.values()) - {"", "none", "nan", "na", "null"}
        if not is_status(column) and said.isdisjoint(NOT_THERE):
            continue
        meaning: dict[str, str] = {}
        if flagged := _flagged(name):
            meaning = dict.fromkeys(_ON, flagged) | dict.fromkeys(_OFF, "inservice")
        # Under "status", 0 means "off" only in a column of two states; among more it is just a code.
        elif _IS_THERE.fullmatch(name) or (said <= _OFF | _ON and said & _ON):
            meaning = dict.fromkeys(_ON, "inservice")
            meaning |= dict.fromkeys(_OFF, "notbuilt" if "built" in name else "outofservice")
        state_of = {text: meaning.get(word, word) for text, word in word_of.items()}
        others = [
            text
            for text, state in state_of.items()
            if state in said and state not in NOT_THERE | _THERE and not says_tie(text)
        ]
        if others and is_status(column):
            notices.append(
                f"{records.origin}: {quoted(column)} also says {some(others, 10)}, which is taken as in "
                "service. Write 'out of service' for any that is not."
            )
        if {"open", "closed"} <= said:
            notices.append(
                f"{records.origin}: {quoted(column)} says open or closed, which mean opposite things for "
                "pipes and switches. All are counted; write 'out of service' for those that should not be."
            )
        elif "closed" in said or "open" in said:
            notices.append(
                f"{records.origin}: {quoted(column)} says {some(said & {'open', 'closed'})}: counted."
            )
        yield column, [state_of[text] for text in texts]


def _among(records: Records, states: set[str], notices: list[str]) -> Flags:
    found = np.zeros(len(records), dtype=np.bool_)
    for _, own in _states(records, notices):
        found |= np.array([state in states for state in own], dtype=np.bool_)
    return found


def not_built(records: Records) -> Flags:
    """Of those that are out of service, the ones that no crew could switch in."""
    return _among(records, _NOT_BUILT, []) if records.unusable is None else records.unusable


def out_of_service(records: Records, notices: list[str]) -> Flags:
    """Those that the format, or else a status column, marks as not there."""
    return _among(records, NOT_THERE, notices) if records.closed is None else records.closed


def status_ignored(records: Records) -> dict[str, Column]:
    """Under its own name, the status would have records left out again when an export is read."""
    telling = {column for column, _ in _states(records, [])}
    return {f"ignored_{name}" if name in telling else name: cells for name, cells in records.columns.items()}
