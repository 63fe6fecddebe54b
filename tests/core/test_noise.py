import numpy as np
import pytest

import ctrlkit as ck


def seen(signal, *observations):
    readings = []

    class Probe(ck.Controller):
        def update(self, state, values):
            readings.append(getattr(state, signal))

    control = ck.Control({}, Probe())
    for observation in observations:
        control.observe(*observation)
    return readings[-1]


@pytest.mark.parametrize("genomes", [[[0, 1], [1, 1], [0, 1]], [{1}, {2}, {1}], [[1.5], [1.5, 2], [1.5]]])
def test_twins_point_to_the_first_of_their_kind(genomes):
    assert seen("twins", ([1, 2, 3], genomes)).tolist() == [0, 1, 0]


@pytest.mark.parametrize("genomes", [None, [[object()], [object()]], [[0], [0], [0]]])
def test_genomes_that_are_missing_opaque_or_of_others_show_no_twins_and_no_noise(genomes):
    assert seen("twins", ([1, 2], genomes)).tolist() == [0, 1]
    assert seen("noise", ([1, 2], genomes)) == 0


def test_noise_is_the_twins_variance_over_the_populations():
    # The twins' 1 and 3 have a sample variance of 2; the copy of 3 was not evaluated again.
    costs = [1, 3, 3, 9]
    assert seen("noise", (costs, [[0], [0], [0], [1]])) == pytest.approx(2 / np.var(costs))


def test_evidence_outlasts_the_twins():
    assert seen("noise", ([1, 3], [[0], [0]]), ([0, 4], [[1], [2]])) == pytest.approx(2 / 4)


def test_a_fitness_that_repeats_exactly_has_no_noise():
    assert seen("noise", ([1, 1, np.nan, np.nan, 5], [[0], [0], [1], [1], [2]])) == 0


def test_the_noisiest_objective_counts():
    assert seen("noise", ([(0, 1), (0, 3), (5, 1), (5, 1)], [[0], [0], [1], [1]])) == 1


def test_objects_that_hide_their_differences_are_measured_by_fitness():
    genomes = [[object()], [object()]]
    assert seen("diversity", ([0, 4], genomes), ([0, 2], genomes)) == pytest.approx(1 / 4)
