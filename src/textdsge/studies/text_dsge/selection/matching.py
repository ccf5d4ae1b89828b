"""Pair our topics with those of the paper's Table 1, so that they can take its loadings."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

OUR_STEMS, LEAST_SHARED = 9, 5


def match_topics(ours: Sequence[Sequence[str]], theirs: Sequence[Sequence[str]]) -> dict[int, int]:
    """The place in `theirs` of each of `ours` that has a partner. No topic is used twice."""
    shared = np.array([[len({*own[:OUR_STEMS]} & {*other}) for other in theirs] for own in ours])
    shared[shared < LEAST_SHARED] = 0
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    return {int(own): int(other) for own, other in pairs if shared[own, other]}
