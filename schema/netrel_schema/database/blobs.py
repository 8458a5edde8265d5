"""Documents too large or too nested for properties, kept in Neo4j in compressed parts. They never change.

The parts, in the order of their `start`, are one zlib stream: a line of JSON, then arrays in NumPy's .npy
format. In the JSON, {"\\u0000array": N} stands for the array that starts N bytes after that line.
"""

import io
import json
import uuid
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from netrel_schema.database.connection import Run, UnavailableError
from netrel_schema.database.format_version import FORMAT_VERSION, require_known

_PART_BYTES = 4 << 20
_ARRAY = "\0array"


def pack(document: Any) -> bytes:
    """JSON in which NumPy arrays may stand anywhere. Nothing is pickled."""
    arrays = io.BytesIO()
    starts: dict[int, tuple[int, Any]] = {}  # All the null columns of a table are one array.

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, Mapping):
            return dict(value)
        if not isinstance(value, np.ndarray) or value.dtype.hasobject:
            return list(value)
        if id(value) not in starts:
            starts[id(value)] = arrays.tell(), value
            np.save(arrays, value, allow_pickle=False)
        return {_ARRAY: starts[id(value)][0]}

    text = json.dumps(document, default=set_aside, ensure_ascii=False, separators=(",", ":"))
    return text.encode() + b"\n" + arrays.getvalue()


def unpack(data: bytes) -> Any:
    text, _, rest = data.partition(b"\n")
    arrays = io.BytesIO(rest)

    def restore(value: dict[str, Any]) -> Any:
        if _ARRAY not in value:
            return value
        arrays.seek(value[_ARRAY])
        return np.load(arrays, allow_pickle=False)

    return json.loads(text, object_hook=restore if rest else None)


def save(run: Run, document: Any) -> str:
    """Store the document and return its key. A blob that nothing refers to is removed after an hour."""
    key, data = uuid.uuid4().hex, zlib.compress(pack(document), 1)
    for start in range(0, len(data), _PART_BYTES):
        run(
            "CREATE (b:NetrelBlob {key: $key, formatVersion: $version, createdAt: datetime()}) "
            "SET b.start = $start, b.data = $data",
            key=key,
            version=FORMAT_VERSION,
            start=start,
            data=data[start : start + _PART_BYTES],
        )
    return key


def load(run: Run, key: str) -> Any:
    parts = run("MATCH (b:NetrelBlob {key: $key}) RETURN b.formatVersion, b.data ORDER BY b.start", key=key)
    # A part that is deleted while it is read comes back as nulls.
    require_known(max((version or 0 for version, _ in parts), default=0), "A document in the database")
    try:
        return unpack(zlib.decompress(b"".join(data or b"" for _, data in parts)))
    except zlib.error:
        raise UnavailableError("The stored results were replaced or removed meanwhile. Try again.") from None


def remove(run: Run, key: str | None) -> None:
    """For a blob that only ever has one owner."""
    if key:
        run("MATCH (b:NetrelBlob {key: $key}) DELETE b", key=key)


def release(run: Run, keys: Iterable[str | None]) -> None:
    """Remove these, unless a job or a change that can be undone still refers to them."""
    if given := [key for key in keys if key]:
        _remove_unused(run, "b.key IN $keys", keys=given)


def remove_orphans(run: Run) -> None:
    _remove_unused(run, "b.createdAt < datetime() - duration('PT1H')")


def _remove_unused(run: Run, condition: str, **parameters: Any) -> None:
    run(
        f"""
        OPTIONAL MATCH (j:NetrelJob|NetrelUndo)
        UNWIND [j.resultBlob, j.requestBlob, j.servicesBlob] + coalesce(j.importBlobs, j.blobs, []) AS key
        WITH collect(key) AS used
        MATCH (b:NetrelBlob) WHERE {condition} AND NOT b.key IN used
        DELETE b
        """,
        **parameters,
    )
