"""A network as the planner gave it: its nodes, links and properties, and changes to them."""

from netrel.network.multigraph import Network, as_network, columns_of, rows_of

__all__ = ["Network", "as_network", "columns_of", "rows_of"]
