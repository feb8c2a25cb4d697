"""One step of the dynamic program that takes jobs off the end of a preemptive block.

A state is the set of jobs that are left. Whichever of them completes last does so at the set's
makespan. The state's bound is the cost of the jobs taken off, plus the least payments of those
left, less the rent of the time in which they keep the machine busy.

Jobs are numbered by release within the block, and sets of them are rows of 64-bit words.
"""

from typing import NamedTuple

import numpy as np

from gsp_fast.model.arrays import (
    FloatBuffer,
    FloatTable,
    FloatTableBuffer,
    IntBuffer,
    IntTableBuffer,
)

from .curves import cost_at
from .jit import inline, lean_kernel

KEY, PARENT, TAKEN, WORDS = 0, 1, 2, 3  # A row of `sets`: the words begin at WORDS.
PAID, RENT, BOUND = 0, 1, 2  # A row of `values`.
EMPTY = -1

# A row for each job that is left. BACKLOG is the work that waits when it arrives, and LOWER is
# the next row with a smaller backlog.
_JOB, _BACKLOG, _LOWER = 0, 1, 2


class Block(NamedTuple):
    jobs: IntBuffer
    durations: IntBuffer
    releases: IntBuffer
    keys: IntBuffer
    """Random numbers. A set is hashed by the exclusive or of its jobs' keys."""
    followers: IntTableBuffer
    """For each job, the set of those that complete after it."""
    least_costs: FloatBuffer
    edges: IntBuffer
    prices: FloatBuffer
    rents: FloatBuffer
    """The rent of all time up to each edge."""
    payments: FloatTableBuffer
    """In row `c >> shift`, at most each job's least payment if it completes by cell c."""
    shift: int
    left: IntTableBuffer
    """Room for a row of three for each job, and one more."""


class Layer(NamedTuple):
    sets: IntTableBuffer
    values: FloatTableBuffer


@lean_kernel
def expand(
    curves: FloatTable,
    block: Block,
    parents: Layer,
    first: int,
    last: int,
    children: Layer,
    size: int,
    slots: IntBuffer,
    limit: float,
) -> tuple[int, int, float]:
    """Adds to the `size` children those of the parents from `first` whose bound is within `limit`.

    It stops at `last`, or when the children are full. `slots` is their hash table. Returns the
    next parent, the new size, and the least bound of a child that was left out.
    """
    sets, values = children
    left = block.left
    left_out = np.inf
    for parent in range(first, last):
        count, tail, makespan = _list_jobs(block, parents.sets, parent, left)
        payments = block.payments[_cell_ending(block.edges, makespan) >> block.shift]
        paid, rent = parents.values[parent, PAID], parents.values[parent, RENT]
        own = paid - rent
        for row in range(count):
            own += payments[left[row, _JOB]]
        if own > limit:
            left_out = min(left_out, own)
            continue
        low, high = _candidates(curves, block, left, tail, count, makespan)
        for row in range(low, high):
            job = left[row, _JOB]
            if high - low > 1 and _has_follower(block.followers, job, parents.sets, parent):
                continue
            cost = cost_at(curves, block.jobs[job], makespan)
            freed = _freed_rent(block, left, row, count, makespan)
            bound = own + cost + freed - payments[job]
            if bound > limit:
                left_out = min(left_out, bound)
                continue
            if size == len(sets):
                return parent, size, left_out
            _copy_without(parents.sets, parent, job, block.keys[job], sets, size)
            slot = _find(slots, sets, size)
            if slots[slot] == EMPTY:
                values[size, PAID], values[size, RENT] = np.inf, rent - freed
                slots[slot] = size
                size += 1
            child = slots[slot]
            if paid + cost < values[child, PAID]:
                values[child, PAID], values[child, BOUND] = paid + cost, bound
                sets[child, PARENT], sets[child, TAKEN] = parent, job
    return last, size, left_out


@lean_kernel
def index_sets(sets: IntTableBuffer, size: int, slots: IntBuffer) -> None:
    """Makes `slots`, whose length is a power of two, the hash table of the first `size` sets."""
    for slot in range(len(slots)):
        slots[slot] = EMPTY
    for state in range(size):
        slots[_find(slots, sets, state)] = state


@inline
def _list_jobs(
    block: Block, sets: IntTableBuffer, state: int, left: IntTableBuffer
) -> tuple[int, int, int]:
    """Returns the number of jobs, the row at which their last busy period begins, and its end."""
    count = tail = now = 0
    for job in range(len(block.jobs)):
        if sets[state, WORDS + (job >> 6)] >> (job & 63) & 1:
            backlog = max(0, now - block.releases[job])
            left[count, _JOB], left[count, _BACKLOG] = job, backlog
            tail = tail if backlog else count
            now = block.releases[job] + backlog + block.durations[job]
            count += 1
    left[count, _BACKLOG] = -1
    for row in range(count - 1, tail, -1):
        lower = row + 1
        while left[lower, _BACKLOG] >= left[row, _BACKLOG]:
            lower = left[lower, _LOWER]
        left[row, _LOWER] = lower
    return count, tail, now


@inline
def _candidates(
    curves: FloatTable, block: Block, left: IntTableBuffer, tail: int, count: int, makespan: int
) -> tuple[int, int]:
    """The rows to try in last place: only one, if some job loses nothing by being there."""
    for row in range(tail, count):
        job = left[row, _JOB]
        if cost_at(curves, block.jobs[job], makespan) == block.least_costs[job]:
            return row, row + 1
    return tail, count


@inline
def _has_follower(followers: IntTableBuffer, job: int, sets: IntTableBuffer, state: int) -> bool:
    for word in range(job >> 6, followers.shape[1]):
        if followers[job, word] & sets[state, WORDS + word]:
            return True
    return False


@inline
def _freed_rent(block: Block, left: IntTableBuffer, row: int, count: int, makespan: int) -> float:
    """The rent of the time that falls idle without a job: before later releases, and at the end."""
    lead, freed = block.durations[left[row, _JOB]], 0.0
    row += 1
    while row < count:
        backlog, release = left[row, _BACKLOG], block.releases[left[row, _JOB]]
        if backlog < lead:
            freed += _rent_until(block, release) - _rent_until(block, release - lead + backlog)
            lead = backlog
        row = left[row, _LOWER]
    return freed + _rent_until(block, makespan) - _rent_until(block, makespan - lead)


@inline
def _rent_until(block: Block, time: int) -> float:
    cell = _cell_ending(block.edges, time)
    return float(block.rents[cell] + block.prices[cell] * (time - block.edges[cell]))


@inline
def _cell_ending(edges: IntBuffer, time: int) -> int:
    """The first cell that ends at `time` or later."""
    cell, span = 0, len(edges) - 1
    while span > 1:
        half = span >> 1
        cell += half if edges[cell + half] < time else 0
        span -= half
    return cell


@inline
def _copy_without(
    source: IntTableBuffer, parent: int, job: int, key: int, target: IntTableBuffer, child: int
) -> None:
    for column in range(WORDS, source.shape[1]):
        target[child, column] = source[parent, column]
    target[child, WORDS + (job >> 6)] ^= 1 << (job & 63)
    target[child, KEY] = source[parent, KEY] ^ key


@inline
def _find(slots: IntBuffer, sets: IntTableBuffer, state: int) -> int:
    """The slot of a set that equals this state's, or else an empty one for it."""
    slot: int = sets[state, KEY] & (len(slots) - 1)
    while slots[slot] != EMPTY:
        difference = 0
        for column in range(WORDS, sets.shape[1]):
            difference |= sets[slots[slot], column] ^ sets[state, column]
        if difference == 0:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot
