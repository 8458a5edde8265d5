"""MATPOWER cases. The file is a MATLAB program that is never run: only its literal tables are read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.formats.columns.numerals import scalar
from netrel.formats.draft import Draft, Links, Nodes
from netrel.formats.quoting import quoted
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

_FIELDS = {
    "bus": "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin",
    "gen": "bus Pg Qg Qmax Qmin Vg mBase status Pmax",
    "branch": "fbus tbus r x b rateA rateB rateC ratio angle status",
    "dcline": "fbus tbus status",
    "switch": "fbus tbus psw qsw state thermal_rating status",
}
# How a statement would name a column that decides the topology.
_STRUCTURE = {
    "bus": {"BUS_I", "1"},
    "branch": {"F_BUS", "T_BUS", "BR_STATUS", "1", "2", "11"},
}
_REFERENCE_BUS, _ISOLATED_BUS = 3, 4
_TEXT_OR_COMMENT = re.compile(r"('[^'\n]*'|\"[^\"\n]*\")|[%#].*")
_TABLE = re.compile(r"(?m)(?:^|;)[ \t]*(?:\w+\.)?(bus|gen|branch|dcline|switch)[ \t]*=[ \t]*\[")
_ANY_TABLE = re.compile(r"(?m)(?:^|;)[ \t]*\w+\.([\w.]+)[ \t]*=[ \t]*[\[{]\s*[^\s\]}]")
_EDIT = re.compile(r"(?m)(?:^|;)[ \t]*(?:\w+\.)?(bus|gen|branch)[ \t]*\(([^=\n]*)\)[ \t]*=([^;\n]*)")


@dataclass
class _Table:
    lines: list[int]
    columns: dict[str, Floats]

    def ids(self, source: Source, name: str) -> list[str]:
        values = self.columns[name]
        if (bad := np.flatnonzero(~np.isfinite(values) | (values != np.round(values)))).size:
            raise source.error(self.lines[bad[0]], "a bus number must be a whole number.")
        return [str(int(value)) for value in values.tolist()]


def matches(source: Source) -> bool:
    return re.search(r"(?m)^[ \t]*(\w+\.)?bus[ \t]*=[ \t]*\[", source.head) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    code = _without_comments(source.text)
    tables = {found[1]: _table(source, code, found) for found in _TABLE.finditer(code)}
    if missing := [name for name in ("bus", "branch") if name not in tables]:
        raise InputError(f"{source.name} has no table 'mpc.{missing[0]} = [ ... ]'. Is it a whole case file?")
    draft = Draft(declares_nodes=True)
    bus, branch = tables["bus"], tables["branch"]
    ids = bus.ids(source, "bus_i")
    load = bus.columns["Pd"] * _load_scale(source, code, draft.notices)
    columns: dict[str, Any] = {name: column for name, column in bus.columns.items() if name != "bus_i"}
    columns["demand"] = np.maximum(load, 0)
    references = {ids[index] for index in np.flatnonzero(bus.columns["type"] == _REFERENCE_BUS)}
    generating = _generator_buses(source, tables["gen"], set(ids), references) if "gen" in tables else set()
    columns["isSource"] = np.array([node in generating for node in ids], dtype=np.bool_)
    if len(names := _bus_names(code)) == len(ids):
        columns["name"] = names
    draft.notices.append(
        f"{source.name}: buses with a generator in service are the sources. Demand is in MW."
    )
    if negative := np.count_nonzero(load < 0):
        draft.notices.append(f"{source.name}: negative loads taken as no demand: {negative:,}.")

    isolated = (bus.columns["type"] == _ISOLATED_BUS) & (not options.include_out_of_service)
    if isolated.any():
        draft.notices.append(
            f"{source.name}: isolated buses left out: {isolated.sum():,}. "
            "--include-out-of-service counts them."
        )
    nodes = Nodes(origin=source.name, places=bus.lines, ids=ids, columns=columns)
    draft.nodes.append(nodes.only(~isolated))
    draft.links.append(_links(source, branch, "", {ids[index] for index in np.flatnonzero(isolated)}))
    if "dcline" in tables and tables["dcline"].lines:
        lines = _links(source, tables["dcline"], "dc", set())
        lines.closed = lines.unusable = np.ones(len(lines), dtype=np.bool_)
        draft.links.append(lines)
        draft.notices.append(
            f"{source.name}: DC lines are taken as out of service, as MATPOWER's default is."
        )
    if "switch" in tables and tables["switch"].lines:
        switches = _links(
            source, tables["switch"], "switch", {ids[index] for index in np.flatnonzero(isolated)}
        )
        switches.columns["switchAt"] = [[bus] for bus in switches.sources]
        switches.columns["normallyOpen"] = (np.asarray(switches.columns.pop("state")) == 0).tolist()
        draft.links.append(switches)
        draft.notices.append(
            f"{source.name}: switches are links, and ties where they are open: {len(switches):,}."
        )
    source.offer("tables", [name for name in _ANY_TABLE.findall(code) if name not in (*tables, "bus_name")])
    return draft


def _without_comments(text: str) -> str:
    """Line for line, so that positions still give line numbers."""
    lines, in_block = [], False
    for line in text.split("\n"):
        in_block = in_block or line.strip() == "%{"
        is_commented = "%" in line or "#" in line
        lines.append("" if in_block else _TEXT_OR_COMMENT.sub(r"\1", line) if is_commented else line)
        in_block = in_block and line.strip() != "%}"
    return "\n".join(lines)


def _rows(body: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    carried = ""
    for line, text in enumerate(body.split("\n"), first_line):
        if not text.strip():
            continue
        text, continued, _ = text.partition("...")
        *whole, carried = (carried + " " + text + ("" if continued else ";")).split(";")
        for row in whole:
            if words := row.replace(",", " ").split():
                yield line, words


def _table(source: Source, code: str, opening: re.Match[str]) -> _Table:
    name, first_line = opening[1], code.count("\n", 0, opening.end()) + 1
    end = code.find("]", opening.end())
    if end < 0 or "=" in code[opening.end() : end]:
        raise source.error(first_line, f"the {name} table is never closed with ]. Is the file cut short?")
    fields = _FIELDS[name].split()
    lines, rows, width = [], [], 0
    for line, words in _rows(code[opening.end() : end], first_line):
        width = width or len(words)
        if len(words) != width or width < len(fields):
            expected = max(width, len(fields))
            raise source.error(line, f"this {name} row has {len(words)} values, and {expected} are expected.")
        lines.append(line)
        rows.append([_value(source, line, field, word) for field, word in zip(fields, words, strict=False)])
    values = np.array(rows, dtype=np.float64).reshape(-1, len(fields))
    return _Table(lines, {field: values[:, index].copy() for index, field in enumerate(fields)})


def _value(source: Source, line: int, field: str, word: str) -> float:
    try:
        return float(word)
    except ValueError:
        if field in ("bus_i", "bus", "fbus", "tbus", "type", "status", "Pd"):
            raise source.error(
                line, f"{field} is {quoted(word)}. Write a number: nothing is evaluated."
            ) from None
        return np.nan


def _load_scale(source: Source, code: str, notices: list[str]) -> float:
    """Distribution cases list kW and then divide by 1000. Other edits to the tables are reported."""
    scale, line, counted_to = 1.0, 1, 0
    constants = dict(re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*([\d.eE+-]+)[ \t]*;", code))
    for edit in _EDIT.finditer(code):
        line, counted_to = line + code.count("\n", counted_to, edit.start(1)), edit.start(1)
        rows, _, columns = edit[2].partition(",")
        named = set(re.findall(r"\w+", columns))
        own = "".join(f"{edit[1]}({edit[2]})".split())
        factor = re.fullmatch(rf"(?:\w+\.)?{re.escape(own)}\.?([*/])([\w.+-]+)", "".join(edit[3].split()))
        operator, operand = (factor[1], str(factor[2])) if factor and rows.strip() == ":" else ("", "")
        amount = scalar(constants.get(operand, operand))
        if edit[1] == "bus" and named & {"PD", "3"} and not isinstance(amount, str) and amount > 0:
            scale *= amount if operator == "*" else 1 / amount
            verb = "multiplied" if operator == "*" else "divided"
            notices.append(f"{source.at(line)}: loads are {verb} by {amount:g}, as the file says.")
        elif edit[1] in _STRUCTURE and (named & _STRUCTURE[edit[1]] or not named or ":" in columns):
            raise source.error(
                line,
                f"this statement changes the {edit[1]} table, and statements are not run. "
                "Make the change in the table itself, or write the case out with savecase.",
            )
        else:
            notices.append(f"{source.at(line)}: this statement is not run; the {edit[1]} table is as listed.")
    return scale


def _generator_buses(source: Source, gen: _Table, buses: set[str], references: set[str]) -> set[str]:
    ids = gen.ids(source, "bus")
    for line, bus in zip(gen.lines, ids, strict=True):
        if bus not in buses:
            raise source.error(line, f"a generator is at bus {bus}, which is not in the bus table.")
    running = gen.columns["status"] > 0
    # Synchronous condensers and dispatchable loads are listed as generators that cannot produce.
    # The reference bus makes up whatever is lacking, so its limits are often left at 0.
    is_reference = np.array([bus in references for bus in ids], dtype=np.bool_)
    producing = running & ((gen.columns["Pmax"] > 0) | (gen.columns["Pg"] > 0) | is_reference)
    return {ids[index] for index in np.flatnonzero(producing if producing.any() else running)}


def _bus_names(code: str) -> list[str]:
    listed = re.search(r"\.bus_name\s*=\s*\{([^}]*)\}", code)
    names = re.findall(r"'((?:[^'\n]|'')*)'", listed[1]) if listed else []
    return [" ".join(name.replace("''", "'").split()) for name in names]


def _links(source: Source, table: _Table, prefix: str, isolated: set[str]) -> Links:
    sources, targets = table.ids(source, "fbus"), table.ids(source, "tbus")
    cut_off = np.array(
        [start in isolated or end in isolated for start, end in zip(sources, targets, strict=True)],
        dtype=np.bool_,
    )
    columns: dict[str, Any] = {name: column for name, column in table.columns.items() if "bus" not in name}
    return Links(
        origin=source.name,
        places=table.lines,
        columns=columns,
        sources=sources,
        targets=targets,
        ids=[f"{prefix}{row}" for row in range(1, len(sources) + 1)],
        physical=True,
        closed=(table.columns["status"] <= 0) | cut_off,
        unusable=cut_off,
    )
