"""Circuits and journeys between two nodes: their routes, and how often each is down."""
