"""The search, on picking one number from each row for the least sum."""

import itertools
import math

import attrs
from hypothesis import given
from hypothesis import strategies as st

import gsp_fast as gsp
from gsp_fast.compose import Node, search

ROWS = st.lists(st.lists(st.integers(1, 20), min_size=1, max_size=3), max_size=4)


@attrs.frozen
class Best:
    promise: float
    cost: float = math.inf
    bound: float = 0

    def merged(self, other):
        return Best(self.promise, min(self.cost, other.cost), max(self.bound, other.bound))

    def with_bound(self, bound):
        return attrs.evolve(self, bound=max(self.bound, bound))

    def settled_by(self, bound):
        return self.cost <= self.promise * bound

    def report(self, context):
        pass


def picking(rows):
    @gsp.stage
    def pick_next(node, context):
        row = rows[len(node.state)] if len(node.state) < len(rows) else ()
        return (node.child((*node.state, number)) for number in row)

    @gsp.stage
    def sum_so_far(node, context):
        return node.child(node.state, sum(node.state))

    @gsp.stage
    def take_the_first(node, context):
        rest = sum(row[0] for row in rows[len(node.state) :])
        return attrs.evolve(node.incumbent, cost=sum(node.state) + rest)

    return search(pick_next, bound=sum_so_far, candidate=take_the_first)


@given(ROWS, st.sampled_from([1, 1.5, 3]))
def test_the_bound_is_valid_and_proves_the_promise(rows, promise):
    best = picking(rows)(Node(state=(), incumbent=Best(promise)))
    assert best.bound <= sum(map(min, rows)) <= best.cost <= promise * best.bound


@given(ROWS)
def test_without_pruning_every_node_is_visited(rows):
    context = gsp.Context.start()
    picking(rows)(Node(state=(), incumbent=Best(3), prune=False), context)
    sizes = itertools.accumulate(map(len, rows), lambda nodes, ways: nodes * ways, initial=1)
    assert context.trace.records()[0].counts["nodes"] == sum(sizes)


def test_children_are_drawn_lazily():
    context = gsp.Context.start()
    countless = range(10**15, 0, -1)
    root = Node(state=(), incumbent=Best(1), bound=10**15 - 3)
    assert picking([countless])(root, context).cost == 10**15 - 3
    assert context.trace.records()[0].counts["nodes"] == 5


def test_an_expired_clock_leaves_the_roots_bound():
    context = gsp.Context.start(gsp.Options(time_limit=0))
    assert picking([[3, 4]])(Node(state=(), incumbent=Best(1), bound=2), context) == Best(
        1, bound=2
    )
