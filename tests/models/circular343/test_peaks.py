"""The search for a peak, on curves whose highest value is known to be 1."""

import numpy as np
import pytest

from riskcore.models.circular343.integrals.peaks import highest

COUNT = 200


def search(log_curve, guesses, reach=np.inf):
    curves = np.repeat(np.arange(COUNT), len(guesses))
    ends = np.full(COUNT, reach)
    return highest(
        lambda n, x: np.exp(log_curve(n, x)), curves, np.tile(guesses, COUNT), -ends, ends
    )


@pytest.mark.parametrize("power", [1, 2, 4])
def test_it_finds_lopsided_peaks_beyond_its_guesses(power):
    random = np.random.default_rng(power)
    top, (left, right) = random.uniform(-6, 6, COUNT), np.exp(random.uniform(-5, -1.5, (2, COUNT)))

    def log_curve(n, x):
        return -(np.maximum(left[n] * (top[n] - x), right[n] * (x - top[n])) ** power)

    largest, where = search(log_curve, [-1.0, 0, 1])
    assert largest.min() > 0.9995
    assert np.array_equal(largest, np.exp(log_curve(np.arange(COUNT), where)))


def test_it_finds_a_tooth_that_no_guess_shows_to_be_the_highest():
    cliff = np.random.default_rng(0).uniform(-3, -1, COUNT)

    def log_curve(n, x):
        tooth = np.where(x >= cliff[n], cliff[n] - x, 100 * (x - cliff[n]))
        return np.maximum(tooth, -0.1 - (x - 3) ** 2 / 4)

    assert search(log_curve, np.arange(-5.0, 5.1, 0.5), reach=5)[0].min() > 0.999


def test_it_stops_at_the_end_of_the_range():
    largest, where = search(lambda n, x: x - 4, [-1.0, 0, 1], reach=4)
    assert set(largest) == {1} and set(where) == {4}
