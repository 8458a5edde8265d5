"""A planner's own table of services."""

from typing import Any


def with_table_read(options: dict[str, Any]) -> dict[str, Any]:
    return options


def expand_services(items: list[str]) -> Any:
    return items[0] if items in (["all-pairs"], ["demands"]) else items
