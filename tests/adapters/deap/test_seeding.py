import pickle
import random

import numpy as np
import pytest
from scipy import stats

from ctrlkit.adapters.deap.seeding import overridden


def reseeded(generator, seed):
    generator.seed(seed)
    return generator.random()


WAYS = {
    "random.seed": lambda seed: reseeded(random, seed),
    "numpy.random.seed": lambda seed: reseeded(np.random, seed),
    "Random": lambda seed: random.Random(seed).random(),
    "Random.seed": lambda seed: reseeded(random.Random(), seed),
    "default_rng": lambda seed: np.random.default_rng(seed).random(),
    "RandomState": lambda seed: np.random.RandomState(seed).random(),
    "RandomState.seed": lambda seed: reseeded(np.random.RandomState(), seed),
}


def numbers(way, run, *seeds):
    with overridden(run):
        return [WAYS[way](seed) for seed in seeds]


@pytest.mark.parametrize("way", WAYS)
def test_runs_differ_and_repeats_differ_as_their_seeds_do(way):
    before = WAYS[way](64)
    first = numbers(way, 1, 64, 64, 65, None, None)
    assert first == numbers(way, 1, 64, 64, 65, None, None)
    assert first[0] == first[1]
    assert len({*first, *numbers(way, 2, 64, 65, None), before}) == 8
    assert WAYS[way](64) == before


def test_a_script_that_never_seeds_is_seeded():
    def run(seed):
        with overridden(seed):
            return random.random(), np.random.random()

    assert run(1) == run(1)
    assert len({*run(1), *run(2)}) == 4


def test_generators_are_still_what_they_were():
    earlier = np.random.RandomState(0)
    with overridden(1):
        state, generator = np.random.RandomState([1, 2]), np.random.default_rng(np.random.SeedSequence(3))
        assert isinstance(earlier, np.random.RandomState)
        assert np.random.default_rng(generator) is generator
        assert pickle.loads(pickle.dumps(state)).random() == state.random()


def test_data_that_a_library_makes_from_a_seed_stays_the_same():
    data = stats.norm.rvs(random_state=5)
    with overridden(1):
        assert stats.norm.rvs(random_state=5) == data
