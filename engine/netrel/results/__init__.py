"""The one description of the results. It feeds JSON, Neo4j and OpenAPI, and imports no method."""
