"""`--help` as plain text in sections. Typer's boxes cut long flags short, and are slow to draw."""

import os
import re
from collections import defaultdict
from typing import Any

from typer.core import TyperCommand, TyperGroup

COMMON_SECTION = "Most used"
_FIRST = ("Arguments", "Changes", "Options", COMMON_SECTION)


def stated_width() -> int | None:
    """That of COLUMNS."""
    text = os.environ.get("COLUMNS", "")
    return int(text) if text.isdecimal() and int(text) else None


def _write(formatter: Any, sections: dict[str, list[tuple[str, str]]]) -> None:
    for title, rows in sections.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (parameter for parameter in self.params if parameter.param_type_name == "argument")
        return ["[OPTIONS]", *(str(argument.metavar) for argument in arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections = defaultdict[str, list[tuple[str, str]]](list, {title: [] for title in _FIRST})
        for parameter in self.get_params(ctx):
            if parameter.param_type_name == "argument":
                sections["Arguments"].append((str(parameter.metavar), getattr(parameter, "help", "")))
            elif record := parameter.get_help_record(ctx):
                # Typer puts a default that is given as text in parentheses.
                text = re.sub(r"\[default: \((.*)\)\]", r"[default: \1]", record[1])
                sections[getattr(parameter, "rich_help_panel", None) or "Options"].append((record[0], text))
        _write(formatter, sections)


class Group(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        sections = defaultdict(list)
        for name, command in self.commands.items():
            sections[getattr(command, "rich_help_panel", "")].append((name, command.short_help or ""))
        _write(formatter, sections)
