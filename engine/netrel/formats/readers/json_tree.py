"""JSON with errors that name the line, and a limit on nesting."""

import json
import re
from typing import Any

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.numerals import scalar
from netrel.formats.source import Source

_VALUE = re.compile(r"[^\s,]")


def is_json(source: Source) -> bool:
    return re.match(r'\{\s*["}]|\[\s*[\[{\]]', source.head) is not None


def _documents(text: str, decoder: json.JSONDecoder) -> list[Any]:
    documents, end = [], 0
    while start := _VALUE.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        documents.append(document)
    return documents


def parse_json(source: Source, several: bool = False) -> Any:
    """With `several`, a list of the values that follow one another, as in a file with one on each line."""
    decoder = json.JSONDecoder(parse_constant=lambda _: None, strict=False)
    try:
        document = _documents(source.text, decoder) if several else decoder.decode(source.text)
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
    level, depth = list(document) if several else [document], 0
    while level := [value for value in level if isinstance(value, (dict, list))]:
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
    x, y = value[0], value[1]
    if isinstance(x, str) or isinstance(y, str):
        x, y = (scalar(part) if isinstance(part, str) else part for part in (x, y))
    if type(x) in (int, float) and type(y) in (int, float) and abs(x) < 1e15 and abs(y) < 1e15:
        return float(x), float(y)
    return None
