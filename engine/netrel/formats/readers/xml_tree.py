"""XML as a small tree that remembers line numbers. Entities are never expanded and nothing is fetched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.parsers import expat

from netrel.formats import limits
from netrel.formats.source import Source


@dataclass(slots=True)
class Element:
    tag: str
    """Without its namespace prefix."""
    attributes: dict[str, str]
    line: int
    children: list["Element"]
    text: str = ""

    def each(self, tag: str) -> Iterator["Element"]:
        """The elements with this tag at any depth, in the file's order."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.each(tag)

    def first(self, tag: str) -> "Element | None":
        return next(self.each(tag), None)

    def text_of(self, tag: str) -> str:
        element = self.first(tag)
        return "" if element is None else element.text.strip()


def has_tag(source: Source, tag: str) -> bool:
    return source.head.startswith("<") and re.search(rf"<(\w+:)?{tag}[\s>/]", source.head) is not None


def parse_xml(source: Source) -> Element:
    """An element that holds the document's root."""
    text = source.text.lstrip()
    skipped = source.text.count("\n", 0, len(source.text) - len(text))
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    open_elements = [Element("", {}, 0, [])]
    open_texts: list[list[str]] = [[]]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, skipped + parser.CurrentLineNumber, [])
        open_elements[-1].children.append(element)
        open_elements.append(element)
        open_texts.append([])
        if len(open_elements) > limits.MAX_DEPTH:
            limits.check_depth(source.at(element.line), len(open_elements) - 1)

    def end(_: str) -> None:
        open_elements.pop().text = "".join(open_texts.pop())

    def refuse_entity(*_: object) -> None:
        raise source.error(
            skipped + parser.CurrentLineNumber,
            "XML entities are not expanded. Remove the DOCTYPE, and write their text in place.",
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda data: open_texts[-1].append(data)
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise source.error(
            skipped + error.lineno, f"the XML is broken or cut short ({reason}). Mend it or export it again."
        ) from None
    return open_elements[0]
