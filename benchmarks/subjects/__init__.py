"""One module a subject.

Each has `TABLES`, functions from `quick` to a `Table`, and `PEERS`, the packages whose versions matter.
Packages of the `bench` extra are imported where they are used, so that the tests can load every subject.
"""
