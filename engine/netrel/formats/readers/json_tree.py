"""JSON with errors that name the line, and a limit on nesting."""

import json
import re
from typing import Any

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.numerals import scalar
from netrel.formats.source import Source


def is_json(source: Source) -> bool:
    return re.match(r'\{\s*["}]|\[\s*[\[{\]]', source.head) is not None


def parse_json(source: Source) -> Any:
    try:
        document = json.loads(source.text, parse_constant=lambda _: None, strict=False)
    except json.JSONDecodeError as error:
        raise source.error(
            error.lineno, f"the JSON is broken or cut short ({error.msg}). Mend it or export it again."
        ) from None
    except RecursionError:
        limits.check_depth(source.name, limits.MAX_DEPTH + 1)
        raise
    except ValueError:
        raise InputError(
            f"{source.name} holds a number with thousands of digits. Put it in quotes."
        ) from None
    if re.search(r"\\u[dD][89a-fA-F]", source.text):
        _check_characters(source, document)
    level, depth = [document], 0
    while level := [value for value in level if isinstance(value, dict | list)]:
        depth += 1
        limits.check_depth(source.name, depth)
        level = [item for value in level for item in (value.values() if isinstance(value, dict) else value)]
    return document


def _check_characters(source: Source, document: Any) -> None:
    try:
        json.dumps(document, ensure_ascii=False).encode()
    except (UnicodeEncodeError, RecursionError):
        raise InputError(f"{source.name} holds half of an escaped character. Export it again.") from None


def identifier(value: Any) -> str:
    """An id as text, "" if there is none. An object stands for its own id."""
    if isinstance(value, dict):
        value = value.get("id", value.get("name"))
    if value is None or isinstance(value, dict):
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def position(value: Any) -> tuple[float, float] | None:
    """The first two numbers of a list of coordinates."""
    if not isinstance(value, list) or len(value) < 2:
        return None
    x, y = (scalar(part) if isinstance(part, str) else part for part in value[:2])
    if all(type(part) in (int, float) and abs(part) < 1e15 for part in (x, y)):
        return float(x), float(y)
    return None
