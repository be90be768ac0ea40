"""Giving the balls of a result the labels of another weight vector."""

import dataclasses

import numpy as np

from malfatti.contacts import make_contacts
from malfatti.packing import Result
from malfatti.problem import Problem
from malfatti.support.checks import Ints


def relabel(result: Result, problem: Problem) -> Result:
    """A result for falling weights as one for `problem`, which has them in another order."""
    label: Ints = np.argsort(-problem.weights, kind="stable")  # of each ball of `result`
    source = np.argsort(label)
    contacts = result.contacts
    ball, other = label[contacts["ball"]], contacts["other"].copy()
    pairs = contacts["kind"] == "pair"
    ball[pairs], other[pairs] = np.sort([ball[pairs], label[other[pairs]]], axis=0)
    return dataclasses.replace(
        result,
        container=problem.container,
        problem=problem,
        centers=result.centers[source],
        radii=result.radii[source],
        contacts=make_contacts(contacts["kind"], ball, other, contacts["multiplier"]),
    )
