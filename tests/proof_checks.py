"""What the tests of `prove` ask of a proof, and of its tree."""

import math

from cases import assert_strictly_feasible
from malfatti.compiled import _core
from malfatti.proof.bound_lowering import BoundLowering, ProofBudget
from malfatti.proof.tree_problem import TreeProblem, balls_that_matter


def assert_proves(proof, optimum, gap=1e-4, digits=1e-9):
    assert proof.proved
    assert proof.upper >= optimum * (1 - digits)
    assert proof.lower <= optimum * (1 + digits)
    assert proof.lower <= proof.upper <= proof.lower * (1 + gap)
    assert_strictly_feasible(proof.packing)


def verdict_on(problem, value, ladder=False, max_nodes=5000, workers=1):
    """The tree's answer for one target, with the bounds for fewer balls if asked."""
    tree = TreeProblem(problem, balls_that_matter(problem))
    if ladder:
        list(BoundLowering(problem, 1e-8, ProofBudget(math.inf, 1))._climb_ladder(tree))
        assert min(tree.compiled.prefix_caps) < math.inf
    tree.compiled.target = tree.to_tree(value)
    return _core.decide(
        tree.compiled,
        tree.tiling(),
        tolerance=0,
        max_nodes=max_nodes,
        workers=workers,
        seconds=math.inf,
        tick=lambda: None,
    )[0]
