"""The cookbook's Cypher, adapted to one network."""

import json
import re

from netrel_schema.database.connection import Properties, quoted
from netrel_schema.database.values import prefixed
from netrel_schema.networks.catalog import DEFAULT_PREFIX, scope_of
from netrel_schema.networks.scope import Scope
from netrel_schema.results.cookbook import cookbook


def queries_to_run(stored: Properties) -> dict[str, str]:
    """For the network with these properties, with its name still a parameter."""
    return _adapted("$network", _attachment(stored), stored["prefix"])


def queries_to_paste(name: str, stored: Properties | None = None) -> dict[str, str]:
    """With the name filled in. Without `stored`, they work once the network is imported under it."""
    text = json.dumps(name, ensure_ascii=False)
    return _adapted(text, _attachment(stored), stored["prefix"]) if stored else _adapted(text)


def _attachment(stored: Properties) -> Scope | None:
    return scope_of(stored) if stored["kind"] == "attached" else None


def _adapted(network: str, attached: Scope | None = None, prefix: str = DEFAULT_PREFIX) -> dict[str, str]:
    """An attached graph has labels, types and property names of its own, which replace the usual ones."""
    words = {"$network": network}
    queries = cookbook()
    if attached:
        labels = "|".join(map(quoted, attached.node_labels))
        words |= {
            ":NetworkNode {network": f":{labels} {{{prefixed(prefix, 'network')}",
            ":LINK": f":{attached.types}",
            "link.id": f"link.{quoted(attached.link_id_property)}",
            **{f"{node}.id": attached.node_id(node) for node in ("node", "a", "b")},
            DEFAULT_PREFIX: prefix,
        }
        words |= {
            f"{node}.{ours}": f"{node}.{quoted(theirs)}"
            for node in ("node", "a", "b")
            for ours, theirs in attached.node_properties.items()
        }
        if attached.link_labels:
            words |= _through_link_nodes(attached, labels, prefix)
        if not attached.recommended_links:
            queries["links-to-add"] = queries["planned-links"]
    # One pass, so that nothing is replaced inside a name that was just put in.
    pattern = re.compile("|".join(map(re.escape, words)))
    return {key: pattern.sub(lambda match: words[match[0]], text).strip() for key, text in queries.items()}


def _through_link_nodes(scope: Scope, labels: str, prefix: str) -> dict[str, str]:
    """The cookbook's patterns for a link, where that is a node. An arrow must find each link once."""

    def through(test: str, far: str, once_from: str | None) -> str:
        once = f" WHERE elementId({once_from}) < elementId({far})" if once_from else ""
        link = f"(link:{scope.link_node_labels}{test})"
        return f"-[:{scope.types}]-{link}-[:{scope.types}]-({far}:{labels}{once})"

    return {
        "-[link:LINK]->(b)": through("", "b", "a"),
        "-[link:LINK {netrelIsBridge: true}]->(b)": through(f" {{{prefix}IsBridge: true}}", "b", "a"),
        "-[link:LINK]->()": through("", "far", "node"),
        "-[link:LINK]-()": through("", "far", None),
    }
