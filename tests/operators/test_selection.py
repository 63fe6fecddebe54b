import numpy as np
import pytest
from scipy import stats

from ctrlkit.operators.kinds import Selection
from ctrlkit.operators.selection import select


def winners(kind, population, tournsize, count, stream):
    chosen = np.empty(count, dtype=np.int64)
    select(kind.value, np.empty(population, dtype=np.int64), tournsize, stream, chosen)
    return chosen


@pytest.mark.parametrize(
    ("tournsize", "weights"), [(1, [1] * 5), (2, [9, 7, 5, 3, 1]), (3, [61, 37, 19, 7, 1])]
)
def test_tournaments_with_replacement(tournsize, weights, stream):
    counts = np.bincount(winners(Selection.TOURNAMENT, 5, tournsize, 20_000, stream))
    assert stats.chisquare(counts, np.divide(weights, sum(weights)) * 20_000).pvalue > 0.001


def test_from_two_permutations_the_best_wins_twice_and_the_worst_never(stream):
    counts = np.array(
        [np.bincount(winners(Selection.DEALT_TOURNAMENT, 4, 2, 4, stream), minlength=4) for _ in range(3000)]
    )
    assert (counts[:, 0] == 2).all()
    assert (counts[:, 3] == 0).all()
    # The second best loses only when it meets the best, in one deal of three.
    assert stats.binomtest(counts[:, 1].sum(), 6000, 2 / 3).pvalue > 0.001


@pytest.mark.parametrize("kind", Selection)
def test_a_tournament_may_outnumber_the_population(kind, stream):
    assert winners(kind, 1, 5, 4, stream).tolist() == [0] * 4
