"""The fast operators keep the distributions of the published formulas and of DEAP's."""

import random

import numpy as np
import pytest
from deap import tools
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ctrlkit.operators.crossover import cross
from ctrlkit.operators.encoding import decode, sample
from ctrlkit.operators.kinds import Crossover, Encoding, Mutation
from ctrlkit.operators.mutation import mutate

GENES = 40_000
LEVEL = 0.001


def siblings(kind, first, second, eta=5.0, bounds=(-1e9, 1e9), key=12345, genes=GENES):
    own, other, low, high = (np.full(genes, float(value)) for value in (first, second, *bounds))
    children = np.empty((2, genes))
    cross(kind.value, own, other, eta, low, high, np.uint64(key), children[0])
    cross(kind.value, other, own, eta, low, high, np.uint64(key), children[1])
    return children


def mutant(kind, gene, indpb, stream, eta=20.0, bounds=(0, 1), genes=GENES):
    genome, low, high = (np.full(genes, float(value)) for value in (gene, *bounds))
    mutate(kind.value, genome, indpb, eta, low, high, stream)
    return genome


@pytest.mark.parametrize("eta", [0.0, 2.5, 5.0, 100.0])
def test_unbounded_sbx_has_deb_and_agrawals_spread(eta):
    first, second = siblings(Crossover.SBX_UNBOUNDED, 1, 3, eta)
    touched = first != 1
    assert stats.binomtest(touched.sum(), GENES).pvalue > LEVEL
    assert first + second == pytest.approx(np.full(GENES, 4.0))
    assert (first < second).all(), "genes are never swapped"
    spread = (second - first)[touched] / 2
    cdf = np.where(spread <= 1, 0.5 * spread ** (eta + 1), 1 - 0.5 * spread ** -(eta + 1))
    assert stats.kstest(cdf, "uniform").pvalue > LEVEL


def test_neighbouring_genes_and_keys_are_independent():
    one, other = (siblings(Crossover.SBX_UNBOUNDED, 1, 3, key=key)[0] for key in (1, 2))
    assert stats.spearmanr(one[1:], one[:-1]).pvalue > LEVEL
    assert stats.spearmanr(one, other).pvalue > LEVEL


def test_unbounded_sbx_clips():
    # The child at 1 passes 0 when β > 2, which has the chance 0.5 · 2^−(η+1) in half the genes.
    first, _ = siblings(Crossover.SBX_UNBOUNDED, 1, 3, eta=1.0, bounds=(0, 10))
    assert stats.binomtest((first == 0).sum(), GENES, 1 / 16).pvalue > LEVEL


@pytest.mark.parametrize(("eta", "parents"), [(1.0, (0.05, 0.6)), (15.0, (0.99, 0.3))])
def test_bounded_sbx_is_distributed_as_deaps(eta, parents):
    random.seed(0)
    theirs = np.array(tools.cxSimulatedBinaryBounded(*([gene] * GENES for gene in parents), eta, 0.0, 1.0))
    ours = siblings(Crossover.SBX, *parents, eta, bounds=(0, 1))
    for view in (lambda pair: pair[0], lambda pair: pair[1], lambda pair: pair[0] - pair[1]):
        assert stats.ks_2samp(view(ours), view(theirs)).pvalue > LEVEL


def test_one_point_cuts_anywhere_inside():
    keys = np.random.default_rng(0).integers(2**64, size=2000, dtype=np.uint64)
    pairs = np.array([siblings(Crossover.ONE_POINT, 0, 1, key=key, genes=5) for key in keys])
    assert (pairs.sum(axis=1) == 1).all()
    assert (np.diff(pairs[:, 0]) >= 0).all()
    tails, counts = np.unique(pairs[:, 0].sum(axis=1), return_counts=True)
    assert tails.tolist() == [1, 2, 3, 4]
    assert stats.chisquare(counts).pvalue > LEVEL


def test_uniform_crossover_deals_each_gene_fairly():
    first, second = siblings(Crossover.UNIFORM, 0, 1)
    assert (first + second == 1).all()
    assert stats.binomtest(int(first.sum()), GENES).pvalue > LEVEL


@pytest.mark.parametrize(("eta", "gene"), [(1.0, 0.1), (20.0, 0.97)])
def test_polynomial_mutation_is_distributed_as_deaps(eta, gene, stream):
    random.seed(0)
    (theirs,) = tools.mutPolynomialBounded([gene] * GENES, eta, -1.0, 1.0, 1.0)
    assert stats.ks_2samp(mutant(Mutation.POLYNOMIAL, gene, 1.0, stream, eta, (-1, 1)), theirs).pvalue > LEVEL


def test_uniform_mutation_redraws_over_the_whole_range(stream):
    genes = mutant(Mutation.UNIFORM, 0, 1.0, stream, bounds=(-2, 6))
    assert stats.kstest(genes, stats.uniform(-2, 8).cdf).pvalue > LEVEL


def test_skipping_mutates_each_gene_independently(stream):
    flips = np.array([mutant(Mutation.FLIP, 0, 0.3, stream, genes=3) for _ in range(10_000)])
    patterns = np.bincount((flips @ [1, 2, 4]).astype(int), minlength=8)
    chances = [0.3 ** pattern.bit_count() * 0.7 ** (3 - pattern.bit_count()) for pattern in range(8)]
    assert stats.chisquare(patterns, np.multiply(chances, 10_000)).pvalue > LEVEL


@pytest.mark.parametrize(("indpb", "flipped"), [(0.0, 0), (5e-324, 0), (1.0, GENES)])
def test_extreme_mutation_rates(indpb, flipped, stream):
    assert mutant(Mutation.FLIP, 0, indpb, stream).sum() == flipped


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.floats(-8e307, 8e307), min_size=4, max_size=4).map(sorted).filter(lambda v: v[0] < v[3]),
    st.floats(0, 1000),
)
def test_children_stay_within_any_bounds(values, eta):
    low, first, second, high = values
    stream = np.zeros(1, dtype=np.uint64)
    made = [siblings(kind, first, second, eta, (low, high), genes=50) for kind in Crossover]
    made += [
        mutant(kind, first, 1.0, stream, eta, (low, high), 50) for kind in set(Mutation) - {Mutation.FLIP}
    ]
    assert all(((low <= genes) & (genes <= high)).all() for genes in made)


@pytest.mark.parametrize(
    ("encoding", "codes"),
    [
        (Encoding.GRAY, "000 001 011 010 110 111 101 100"),
        (Encoding.BINARY, "000 001 010 011 100 101 110 111"),
    ],
)
def test_bits_decode_to_evenly_spaced_levels(encoding, codes):
    point = np.empty(8)
    decode(
        encoding.value,
        np.array(list(codes.replace(" ", "")), float),
        np.full(8, -1.0),
        np.full(8, 6.0),
        point,
    )
    assert point == pytest.approx(range(-1, 7))


def test_first_genomes_are_uniform(stream):
    genome, low, high = np.empty(GENES), np.full(GENES, 2.0), np.full(GENES, 5.0)
    sample(Encoding.REAL.value, low, high, stream, genome)
    assert stats.kstest(genome, stats.uniform(2, 3).cdf).pvalue > LEVEL
    sample(Encoding.GRAY.value, low, high, stream, genome)
    assert set(genome) == {0, 1}
    assert stats.binomtest(int(genome.sum()), GENES).pvalue > LEVEL
