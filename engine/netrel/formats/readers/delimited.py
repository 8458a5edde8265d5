"""CSV, TSV and edge lists: text with one record a line."""

import ast
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, repeat

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.names import end_columns, find, names_geometry
from netrel.formats.draft import Draft, Listing, Records, flattened
from netrel.formats.source import Source
from netrel.formats.tables.grid import read_table
from netrel.formats.tables.header import Row, find_header, is_comment, top_rows
from netrel.formats.tables.sheets import Sheet, as_classes
from netrel.options.reading import ReadingOptions

_SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", _SPACES)
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_LONGEST_LITERAL = 10_000
_NETWORKX_LINE = re.compile(r"(\S+)[ \t,]([^\s{]+)[ \t,](\{.*\})\s*")


def matches(source: Source) -> bool:
    return not source.is_archive and not source.head.startswith("<")


def parse(source: Source, options: ReadingOptions) -> Draft:
    first = next((line for line in source.head.split("\n") if line.strip()[:1] not in "#%"), "")
    if len(first) < _LONGEST_LITERAL and re.search(r"\{('|\})", first) and _NETWORKX_LINE.fullmatch(first):
        return _with_attributes(source)
    table = sheet(source, options)
    bulk = partial(_all_at_once, source.text, table.separator, _quote_of(source, table.separator))
    if find("where", table.names) and (classes := as_classes(table, options)):
        return classes
    try:
        return read_table(table.blank, table.rows(), options, bulk)
    except InputError as refusal:
        if classes := as_classes(table, options, refusal):
            return classes
        raise


def sheet(source: Source, options: ReadingOptions) -> Sheet:
    separator = separator_of(source, options)
    blank = Records(origin=source.name, places=(), comma_hint=separator == ";")
    split = partial(rows, source, separator=separator, quote=_quote_of(source, separator))
    return Sheet(blank, source.stem.lower(), split, separator)


def lists_links(source: Source, options: ReadingOptions) -> bool:
    """Whether it has a header, which names a link's ends or a geometry."""
    header = find_header(list(top_rows(sheet(source, options).rows())), options)
    return header is not None and bool(
        end_columns(header.names, options) or any(map(names_geometry, header.names))
    )


def _quote_of(source: Source, separator: str) -> str:
    """Single quotes count only if they are all in pairs, and hold the header or a separator."""
    if separator == _SPACES or "'" not in source.text:
        return '"'
    if source.text[0] != "'" and not any(f"{before}'" in source.text for before in (separator, "\n", " ")):
        return '"'
    mark = re.escape(separator)
    start = rf"(?:^|(?<={mark})) ?"
    opened = list(re.finditer(rf"(?m){start}'(?!'*[=+\-@#])((?:[^']|'')*+'(?= *(?:{mark}|$)))?", source.text))
    if (
        not opened
        or not all(cell[1] for cell in opened)
        or re.search(rf'(?m){start}"[^"]*{mark}', source.head[:2000])
    ):
        return '"'
    is_needed = source.head.startswith("'") or any(separator in cell[1] or "(" in cell[1] for cell in opened)
    return "'" if is_needed else '"'


def has_header(source: Source) -> bool:
    """Whether the first line names a link's two ends."""
    first = source.head.partition("\n")[0]
    return end_columns(re.split("[,;\t]", first), ReadingOptions()) is not None


def rows(source: Source, separator: str, quote: str = '"') -> Iterator[Row]:
    text = source.text
    if separator == _SPACES:
        lines = text.split("\n")
        is_plain = '"' not in text and " #" not in text
        return enumerate(map(str.split if is_plain else _words, lines), 1)
    return _quoted_rows(source, separator, quote)


def _all_at_once(
    text: str, separator: str, quote: str, after: int, width: int
) -> tuple[range, list[list[str]]] | None:
    """A regular table needs no work in Python for each row."""
    body = text.split("\n", after)[-1].rstrip("\n") if text.count("\n") >= after else ""
    if separator == _SPACES or width < 2 or not body:
        return None
    # Each column is rejoined, and split at the end, so that its cells lie together in memory.
    parts: list[list[str]] = [[] for _ in range(width)]
    for block in _blocks(body):
        lines = block.removesuffix("\n").split("\n")
        if quote in block:
            rows = list(csv.reader([*lines, ""], delimiter=separator, quotechar=quote, skipinitialspace=True))
            is_regular = len(rows) == len(lines) + 1 and set(map(len, rows[:-1])) == {width}
            cells = list(chain.from_iterable(rows))
        else:
            is_regular = set(map(str.count, lines, repeat(separator))) == {width - 1}
            cells = separator.join(lines).split(separator)
        if not is_regular:
            return None
        for index, part in enumerate(parts):
            part.append("\n".join(map(str.strip, cells[index::width])))
    columns = ["\n".join(part).split("\n") for part in parts]
    return range(after + 1, after + 1 + len(columns[0])), columns


def _words(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(line.partition(" # ")[0])]


def _quoted_rows(source: Source, separator: str, quote: str) -> Iterator[Row]:
    # A route's geometry passes the default of 128 kB. The limit is the whole process's, so never lower it.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_BYTES))
    reader = csv.reader(_lines(source.text), delimiter=separator, quotechar=quote, skipinitialspace=True)
    line, width = 1, 0
    for row in reader:
        if reader.line_num > line:
            _check_quotes(source, line, reader.line_num, row, separator, width)
        width = max(width, len(row))
        yield line, row
        line = reader.line_num + 1


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, about as many as fit in the processor's cache."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**16) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(text: str) -> Iterator[str]:
    """In blocks, so that a look at the header does not pay for the whole file. The last line is empty."""
    for block in _blocks(text):
        yield from io.StringIO(block)
    yield "\n"


def _check_quotes(source: Source, line: int, last: int, row: list[str], separator: str, width: int) -> None:
    """A cell may run over several lines. But so does a stray quote, swallowing the rows that follow."""
    swallowed = [part for cell in row for part in cell.split("\n")[1:-1] if part]
    never_closed = row[-1].endswith("\n") and last > source.text.count("\n")
    if never_closed or (swallowed and all(part.count(separator) == width - 1 > 0 for part in swallowed)):
        raise source.error(line, 'a quote opens here and is not closed. Close it, or write it twice ("").')


def separator_of(source: Source, options: ReadingOptions) -> str:
    """The one that reveals a header, or else the one that splits the most lines evenly."""
    if stated := re.match(r'"?sep=([^\w\s"]|\t)"?\n', source.head):
        return stated[1]
    sample = Source(source.name, b"")
    sample.text = source.head if len(source.text) < 100_000 else source.head.rpartition("\n")[0]
    # Numbered nodes with tabs here and spaces there, or with a decimal comma in their weights.
    data = [line for line in sample.text.split("\n") if line.strip()[:1] not in "#%"]
    if data and all(re.match(r"\s*[0-9]+\s+[0-9]+(\s+\S+)?\s*$", line) for line in data[:1000]):
        return _SPACES
    scores = {}
    for separator in _SEPARATORS:
        top: list[Row] = []
        with suppress(InputError):
            for row in top_rows(rows(sample, separator, _quote_of(sample, separator))):
                top.append(row)
        header = find_header(top, options)
        widths = Counter(
            len(cells) for _, cells in top[header.start if header else 0 :] if not is_comment(cells)
        )
        even = max((count for width, count in widths.items() if width > 1), default=0)
        split = widths.total() - widths[1]
        is_header = header is not None and len(header.names) > 1 and 2 * split >= widths.total()
        mostly = 2 * even > widths.total()
        # "New York,Boston" splits at its space too, but spaces only separate where nothing else does.
        scores[separator] = (
            is_header and separator != _SPACES,
            mostly and separator != _SPACES,
            is_header,
            even,
        )
    best = max(_SEPARATORS, key=scores.__getitem__)
    return best if any(scores[best]) else ","


def _with_attributes(source: Source) -> Draft:
    """networkx's own edge list, whose lines end in a dictionary. That is parsed as a literal, not run."""
    links = Listing(source.name)
    for place, line in enumerate(source.text.split("\n"), 1):
        if line.strip()[:1] in "#%":
            continue
        parts = _NETWORKX_LINE.fullmatch(line.strip()) if len(line) < _LONGEST_LITERAL else None
        attributes = None
        if parts:
            with suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
                attributes = ast.literal_eval(parts[3])
        if not parts or not isinstance(attributes, dict):
            raise source.error(place, "expected two nodes and a dictionary of plain values, as in 1 2 {}.")
        plain = {
            str(key): value if isinstance(value, str | int | float | None) else str(value)
            for key, value in attributes.items()
        }
        links.add_link(place, parts[1], parts[2], flattened(plain))
    return Draft(links=[links.links()])
