"""The Cypher questions that planners ask. Each takes the network's name as `$network`."""

from importlib.resources import files


def cookbook() -> dict[str, str]:
    """The text of each query by its name. Its first line is a comment with the question."""
    queries = (files("netrel_schema.results") / "queries").iterdir()
    return dict(sorted((query.name.removesuffix(".cypher"), query.read_text("utf-8")) for query in queries))
