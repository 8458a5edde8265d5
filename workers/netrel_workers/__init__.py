"""Celery workers that keep the results in Neo4j current."""
