"""New links, which have a search of their own, since any two nodes are a candidate.

In reading order: `choices` says what may be built; `islands` and `shortlist` find the promising links;
`solving` and `common_samples` compare them; `search` picks a plan; `action` reports it.
"""
