"""A binary heap in the first `size` entries of an array. It compiles far more quickly than `heapq`."""

from netrel.arrays import Integers
from netrel.kernels.compiling import subroutine


@subroutine
def push(heap: Integers, size: int, entry: int) -> None:
    """The size is one more afterwards."""
    hole = size
    while hole and heap[(hole - 1) >> 1] > entry:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = entry


@subroutine
def pop(heap: Integers, size: int) -> int:
    """Take out the least entry. The size is one less afterwards."""
    least, last, hole = heap[0], size - 1, 0
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        child += heap[child + 1] < heap[child]
        heap[hole] = heap[child]
        hole = child
    push(heap, hole, heap[last])
    return int(least)
