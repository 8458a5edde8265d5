"""What is reported about a network whatever the question, one module a measure.

Each has a function `findings`, which takes a `Study` and gives figures, columns and notices.
"""
