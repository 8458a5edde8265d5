"""Which nodes and relationships make up a network, and which of their properties mean what."""

import json
from typing import Literal, Self

from pydantic import Field, model_validator

from netrel.network.properties import LINK_INPUTS, NODE_INPUTS
from netrel.options.filters import Filter
from netrel.record import Record
from netrel_schema.database.connection import Properties, quoted
from netrel_schema.database.typed_values import GEOGRAPHIC_SRIDS


class Scope(Record):
    """A network as a view of the graph. Names reach Cypher escaped, and values as parameters."""

    node_labels: tuple[str, ...] = Field(default=("NetworkNode",), min_length=1)
    """A node needs one of these."""
    link_types: tuple[str, ...] = Field(default=("LINK",), min_length=1)
    link_labels: tuple[str, ...] = ()
    """Where links are nodes, their labels. The link types then join each of them to its two ends."""
    id_property: str = "id"
    id_with_label: bool = False
    """For ids that are unique only within a label: a node is then called LABEL:ID."""
    link_id_property: str = "id"
    within: str | None = None
    """The imported network whose nodes these are."""
    node_filters: tuple[Filter, ...] = ()
    link_filters: tuple[Filter, ...] = ()
    source_filters: tuple[Filter, ...] = ()
    """Nodes that pass all of these are the sources."""
    node_properties: dict[str, str] = Field(default_factory=dict)
    """The graph's own name for availability, demand and so on, where it differs."""
    link_properties: dict[str, str] = Field(default_factory=dict)
    location_property: str | None = None
    """A property that holds a point, in place of latitude and longitude, or of x and y."""
    repeated_links: Literal["auto", "keep", "fold", "merge"] = "auto"
    """As for files. In part of an imported network, auto is keep: its file has had the rule applied."""
    recommended_links: bool = True
    """Whether recommendations are written as RECOMMENDED_LINK relationships too."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for mapping, known in ((self.node_properties, NODE_INPUTS), (self.link_properties, LINK_INPUTS)):
            if unknown := sorted(mapping.keys() - set(known)):
                raise ValueError(
                    f"{unknown[0]!r} is not a property netrel reads. Those are: {', '.join(known)}"
                )
        names = [
            *self.node_labels,
            *self.link_types,
            *self.link_labels,
            self.id_property,
            self.link_id_property,
        ]
        if not all([*names, *self.node_properties.values(), *self.link_properties.values()]):
            raise ValueError("labels, types and property names cannot be empty")
        if set(self.link_labels) & set(self.node_labels):
            raise ValueError("a label is that of the nodes or of the links, not of both")
        if self.within is not None and (self.link_labels or self.id_with_label):
            raise ValueError("part of an imported network has that network's links and ids")
        if "RECOMMENDED_LINK" in self.link_types:
            raise ValueError("RECOMMENDED_LINK is netrel's own output, so it cannot be a link type")
        return self

    @property
    def types(self) -> str:
        return "|".join(map(quoted, self.link_types))

    @property
    def link_node_labels(self) -> str:
        return "|".join(map(quoted, self.link_labels))

    @property
    def derived_inputs(self) -> set[str]:
        """The inputs of nodes that do not come from one property each."""
        located = {"latitude", "longitude", "x", "y"} if self.location_property else set()
        return located | ({"isSource"} if self.source_filters else set())

    def parameters(self, parameter: str = "scope") -> Properties:
        """What the conditions below refer to."""
        groups = {"node": self.node_filters, "link": self.link_filters, "source": self.source_filters}
        values = {group: [test.value for test in tests] for group, tests in groups.items()}
        return {parameter: values | {"within": self.within}}

    def node_condition(self, node: str, parameter: str = "scope") -> str:
        parts = [f"{node}:{'|'.join(map(quoted, self.node_labels))}"]
        if "Network" in self.node_labels:
            parts.append(f"NOT {node}:NetrelJob")
        if self.within is not None:
            parts.append(f"{node}.network = ${parameter}.within")
        return " AND ".join(parts + _tests(node, self.node_filters, f"{parameter}.node"))

    def node_id(self, node: str) -> str:
        own = f"{node}.{quoted(self.id_property)}"
        if not self.id_with_label:
            return own
        cases = (f"WHEN {node}:{quoted(label)} THEN {_text(label + ':')}" for label in self.node_labels)
        return f"(CASE {' '.join(cases)} END + toString({own}))"

    def link_match(self, link: str) -> str:
        """Finds each link between two of the nodes, filters aside. It ends in a condition."""
        if self.link_labels:
            ends = f"({link})-[:{self.types}]-(b) WHERE {self.node_condition('b')}"
            return f"MATCH ({link}:{self.link_node_labels}) WHERE COUNT {{ {ends} }} = 2"
        ends = f"{self.node_condition('a')} AND {self.node_condition('b')}"
        return f"MATCH (a)-[{link}:{self.types}]->(b) WHERE {ends}"

    def link_condition(self, link: str) -> str:
        return " AND ".join(_tests(link, self.link_filters, "scope.link")) or "true"

    def node_inputs(self, node: str) -> dict[str, str]:
        """A Cypher expression for each property that an analysis reads."""
        inputs = {name: f"{node}.{quoted(self.node_properties.get(name, name))}" for name in NODE_INPUTS}
        if self.location_property:
            point = f"{node}.{quoted(self.location_property)}"
            is_on_earth = f"{point}.srid IN {GEOGRAPHIC_SRIDS}"
            for name in ("latitude", "longitude"):
                inputs[name] = f"CASE WHEN {is_on_earth} THEN {point}.{name} END"
            for name in ("x", "y"):
                inputs[name] = f"CASE WHEN NOT {is_on_earth} THEN {point}.{name} ELSE {inputs[name]} END"
        if self.source_filters:
            inputs["isSource"] = " AND ".join(_tests(node, self.source_filters, "scope.source"))
        return inputs

    def node_kind(self, node: str) -> str | None:
        """Among several labels, a node's own says what kind it is."""
        cases = " ".join(f"WHEN {node}:{quoted(label)} THEN {_text(label)}" for label in self.node_labels)
        return f"CASE {cases} END" if self.node_labels[1:] else None

    def link_kind(self, link: str) -> str | None:
        """Likewise a link's type, or its label where links are nodes."""
        if not self.link_labels:
            return f"type({link})" if self.link_types[1:] else None
        cases = " ".join(f"WHEN {link}:{quoted(label)} THEN {_text(label)}" for label in self.link_labels)
        return f"CASE {cases} END" if self.link_labels[1:] else None

    def link_inputs(self, link: str) -> dict[str, str]:
        return {name: f"{link}.{quoted(self.link_properties.get(name, name))}" for name in LINK_INPUTS}


def _text(value: str) -> str:
    """As a Cypher literal. Cypher expands \\u escapes first, so a backslash is itself written as two."""
    return json.dumps(value, ensure_ascii=False).replace("\\\\", "\\u005C\\u005C")


def _tests(element: str, filters: tuple[Filter, ...], parameter: str) -> list[str]:
    return [
        f"{element}.{quoted(test.property)} {test.operator} ${parameter}[{index}]"
        for index, test in enumerate(filters)
    ]
