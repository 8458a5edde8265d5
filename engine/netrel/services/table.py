"""A planner's own table of services."""

from typing import Any


def with_table_read(options: dict[str, Any]) -> dict[str, Any]:
    return options
