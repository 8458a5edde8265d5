"""A state: how the part of the network inside a table looks from the nodes of its scope.

It is a few 64-bit words, with one byte for each slot. A node's byte is DOWN, or the label of its
group of connected nodes, plus MARK if the group holds a required node. The label is the slot of the
member that is forgotten last, so equal states have equal bytes and forgetting relabels nothing.
Byte 0 is the state's kind. Only LIVE states have labels; the others keep just the DOWN flags.
"""

import numpy as np

from netrel.arrays import Words
from netrel.kernels.compiling import subroutine

LABEL, DOWN, MARK = 0x3F, 0x40, 0x80

LIVE, DONE, FAILED = 0, 1, 2
"""DONE: a group with required nodes is complete, so that any other required node means failure."""

ALL_NODES, TERMINALS, SUPPLY = 0, 1, 2
"""What is asked. For SUPPLY nothing fails, and all groups with a source are one, with label 0."""

Blank = tuple[int, ...]
"""A zero for each word of a state. The compiler knows a tuple's length, and unrolls the loops over it."""

ONES = np.uint64(0x0101010101010101)
DOWN_FLAGS = ONES * np.uint64(DOWN)
MARK_FLAGS = ONES * np.uint64(MARK)
BYTE = np.uint64(0xFF)


@subroutine
def byte_at(words: Words, start: int, slot: int) -> int:
    return int(np.int64(words[np.uint64(start + (slot >> 3))] >> np.uint64(8 * (slot & 7)) & BYTE))


@subroutine
def add_byte(words: Words, start: int, slot: int, value: int) -> None:
    words[start + (slot >> 3)] |= np.uint64(value) << np.uint64(8 * (slot & 7))


@subroutine
def bytes_equal(word: np.uint64, value: int) -> np.uint64:
    """0xFF in each byte of the word that has this value, and 0 in the others."""
    difference = word ^ (ONES * np.uint64(value))
    nonzero = ((difference & ~MARK_FLAGS) + ~MARK_FLAGS) | difference
    return ((~nonzero & MARK_FLAGS) >> np.uint64(7)) * BYTE


@subroutine
def down_slots(words: Words, start: int, blank: Blank) -> int:
    """The slots whose node is down, as a bit set."""
    slots = 0
    for word in range(len(blank)):
        flags = (words[np.uint64(start + word)] & DOWN_FLAGS) >> np.uint64(6)
        slots |= int(np.int64(flags * np.uint64(0x0102040810204080) >> np.uint64(56))) << 8 * word
    return slots


@subroutine
def has_mark(words: Words, start: int, blank: Blank) -> bool:
    marks = np.uint64(0)
    for word in range(len(blank)):
        marks |= words[np.uint64(start + word)] & MARK_FLAGS
    return bool(marks != 0)


@subroutine
def hash_of(words: Words, start: int, blank: Blank) -> int:
    mixed = np.uint64(0)
    for word in range(len(blank)):
        mixed = (mixed ^ words[np.uint64(start + word)]) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return int(np.int64(mixed * np.uint64(0xBF58476D1CE4E5B9) >> np.uint64(33)))
