"""What is reported about a network, one module a measure.

Each has a function `measure`, which takes a `Study` and gives its `Findings`: figures, columns and notices.
`netrel.analyze` and `netrel.what_if` are lists of those.
"""
