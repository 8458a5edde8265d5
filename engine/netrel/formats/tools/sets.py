"""The table of programs whose export is a set of tables, and the choice of one."""

from collections.abc import Sequence
from typing import Protocol

from netrel.formats.draft import Draft
from netrel.formats.ledger import Ledger
from netrel.formats.tables.sheets import Sheet
from netrel.formats.tools import neo4j_csv, ofds, pandapower, pypsa
from netrel.options.reading import ReadingOptions


class Tool(Protocol):
    def claim(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        """Those that this program wrote, whether or not they are of use."""

    def read(self, sheets: Sequence[Sheet], options: ReadingOptions, ledger: Ledger) -> Draft: ...


TOOLS: tuple[Tool, ...] = (pandapower, pypsa, ofds, neo4j_csv)


def read_set(
    sheets: Sequence[Sheet], options: ReadingOptions, ledger: Ledger
) -> tuple[list[Draft], list[Sheet]]:
    """The network of each program that knows some of these tables, and the tables that are left."""
    drafts, others = [], list(sheets)
    for tool in TOOLS if options.header is not False and options.input_format != "table" else ():
        if own := tool.claim(others):
            drafts.append(tool.read(own, options, ledger))
            others = [sheet for sheet in others if sheet not in own]
    return drafts, others
