"""A model with an exact answer, and what the tests need to judge by it."""

import math

import numpy as np

import longshot


class Walk(longshot.Model):
    """Two columns that take unlike draws. Their sum at the horizon is normal, with the variance 4 + 8 * (1 + 0.25)."""

    dt, steps = 0.5, 8
    start_draws, step_draws = 1, 2
    deviation = math.sqrt(14)

    def start(self, draws):
        return np.column_stack([2 * draws[:, 0], np.zeros(len(draws))])

    def step(self, x, draws):
        x += draws * [1, 0.5]
        return x

    def observe(self, x):
        return x.sum(axis=1)


def normal_tail(deviations):
    return math.erfc(deviations / math.sqrt(2)) / 2


def assert_right(estimate, truth):
    """Four standard errors: a false alarm about once in 10,000."""
    assert estimate.reliable, estimate.doubts
    assert abs(estimate.probability - truth) < 4 * estimate.standard_error < 0.6 * truth
