"""The everyday words for breakers, switches and ties, in column names and in cells."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from netrel.formats.columns.names import squashed, words
from netrel.network.properties import DEVICE_PROPERTIES

_BREAKERS = words("breaker circuitbreaker cb fuse recloser autorecloser")
_SWITCHES = words(
    "switch disconnector disconnect disconnectswitch disconnectingswitch isolator isolatingswitch "
    "sectionaliser sectionalizer sectionalisingswitch sectionalizingswitch sectionswitch loadbreakswitch "
    "loadswitch lbs valve isolationvalve isolatingvalve gatevalve shutoffvalve"
)
_ANY_KIND = words("device switchgear protection protectivedevice protectiondevice switchingdevice")
_TIES = words(
    "normallyopen normalopen normallyopenpoint openpoint nop npero tie tieline tieswitch tiepoint opentie"
)
_REMOTE = words(
    "remote remotecontrol remotecontrolled remotelycontrolled remotelyoperated remoteoperated scada "
    "scadacontrol scadacontrolled telecontrol telecontrolled motorised motorized motoroperated automated"
)
_REMOTE_KIND = re.compile(f"({'|'.join(_REMOTE)})({'|'.join((*_BREAKERS, *_SWITCHES, *_TIES))})")
_KINDS = {**dict.fromkeys(_BREAKERS, "breakerAt"), **dict.fromkeys(_SWITCHES, "switchAt")}
_STEMS = _KINDS | dict.fromkeys(_ANY_KIND, "kind") | dict.fromkeys(_REMOTE, "remoteAt")
_STEMS |= {remote + "switch": "switchAt" for remote in _REMOTE}
_FIRST = "from|source|start|sending|upstream|[1af]"
_SECOND = "to|target|receiving|downstream|[2bt]"
_PLACE = "(?:end|side|node|bus|junction)"
_END = rf"{_PLACE}?(?:(?P<first>{_FIRST})|(?P<second>{_SECOND}|(?<=at)end|^end)){_PLACE}?"
_STEM = rf"(?P<stem>{'|'.join(_STEMS)})(?:e?s)?"
_NAMES = (
    rf"(?:has|is)?{_STEM}(?:at|(?:at)?(?:node|bus|junction|side)|ends?|location|position|ypern|yesperno)?",
    rf"{_STEM}(?:at)?{_END}",
    rf"{_END}{_STEM}",
)
_YES = frozenset(("yes", "y", "true", "x", "✓", "✔", "1", "1.0"))
_NO = frozenset(("no", "n", "false", "0", "0.0", "", "-", "–", "—", "none", "na", "n/a", "nan", "null"))

SAYS_DEVICES = re.compile("valve|switch|device|breaker|fuse|reclos|disconnector|sectionali[sz]er|isolator")
"""Found in the squashed name of a file or column that is about devices."""


class DeviceColumn(NamedTuple):
    holds: str
    """A property that lists ends, normallyOpen, or "kind" where each cell names the kind of device."""
    side: int | None = None
    """Set if the column is about one end only."""


@lru_cache(maxsize=4096)
def device_column(name: str) -> DeviceColumn | None:
    """What a column of this name would hold. Only its cells can tell whether it does."""
    if name in DEVICE_PROPERTIES:
        return DeviceColumn(name)
    plain = squashed(name)
    if plain in ("openat", "openend", "openends", "normallyopenat"):
        return DeviceColumn("openAt")
    # "No." numbers the rows, and "N.O." does not.
    if plain.removeprefix("is") in _TIES or re.fullmatch(r"(?i:n\. ?o\.?)|NO", name):
        return DeviceColumn("normallyOpen")
    if plain in ("devicetype", "switchtype"):
        return DeviceColumn("kind")
    for pattern in _NAMES:
        if found := re.fullmatch(pattern, plain):
            parts = found.groupdict()
            side = 0 if parts.get("first") else 1 if parts.get("second") else None
            return DeviceColumn(_STEMS[parts["stem"]], side)
    return None


def truth(cell: Any) -> bool | None:
    """None if the cell says neither yes nor no."""
    word = str(cell).strip().lower()
    return True if word in _YES else False if word in _NO else None


def says_tie(cell: Any) -> bool:
    return squashed(str(cell)) in _TIES or cell in ("NO", "N.O.")


def kind_of(cell: Any) -> str | None:
    """The property for a device called, say, "Fuse", "Load-break switch" or "Gate valve"."""
    plain = squashed(str(cell))
    if plain in _KINDS:
        return _KINDS[plain]
    if re.search("(?<!load)breaker|(?<!non)(?<!un)fuse|reclos", plain):
        return "breakerAt"
    is_switch = re.search("switch|disconnect|isolat|sectionali|valve|loadbreak", plain)
    return "switchAt" if is_switch or says_tie(cell) else None


def abilities(name: Any) -> list[str]:
    """The further properties of a device called, say, "Recloser" or "Motorised disconnector"."""
    plain = squashed(str(name))
    says = {
        "recloserAt": "reclos",
        "remoteAt": "remote|scada|telecontrol|motori[sz]ed|motoroperated|automated",
    }
    return [
        held for held, word in says.items() if re.search(f"(?<!non)(?<!not)(?<!no)(?<!un)({word})", plain)
    ]


def is_remote(cell: Any) -> bool | None:
    """What a cell says of how a device is worked. None if it says something else."""
    plain = squashed(str(cell))
    return True if plain in _REMOTE else False if plain in ("manual", "local", "hand") else truth(cell)


def is_plain_kind(cell: Any) -> bool:
    """Stricter than `kind_of`, which would take a "Cisco switch" or a "protection switching" too."""
    plain = squashed(str(cell))
    return plain in (*_KINDS, *_TIES) or _REMOTE_KIND.fullmatch(plain) is not None
