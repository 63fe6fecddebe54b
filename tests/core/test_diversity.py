import array
import math
import random
from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest
from deap import gp
from hypothesis import given, settings
from hypothesis import strategies as st

seeded = settings(derandomize=True, deadline=None, max_examples=60)


@pytest.fixture(scope="module")
def shares(watch):
    def run(*populations):
        control, readings = watch("diversity")
        for genomes in populations:
            control.observe([0] * len(genomes), genomes=genomes)
        return readings

    return run


def differences(feature_sets):
    """The features in which two members differ, added up over all pairs."""
    return sum(len(one ^ other) for one, other in product(feature_sets, repeat=2))


def holders(typecode):
    return [
        lambda rows: rows,
        lambda rows: [tuple(row) for row in rows],
        lambda rows: np.array(rows, dtype=typecode),
        lambda rows: [np.array(row) for row in rows],
        lambda rows: [array.array(typecode, row) for row in rows],
    ]


@pytest.mark.parametrize("hold", holders("d"))
def test_reals_use_the_total_variance(shares, hold):
    # 1 + 4, then 0.25 + 0, then 9 + 1.
    course = [[[0.0, 0.0], [2.0, 4.0]], [[0.0, 7.0], [1.0, 7.0]], [[0.0, 0.0], [6.0, 2.0]]]
    assert shares(*map(hold, course)) == pytest.approx([1, 0.05, 2])


@pytest.mark.parametrize("hold", [*holders("b"), lambda rows: np.array(rows, dtype=bool)])
def test_bits_use_the_hamming_distance(shares, hold):
    course = [[[0, 0, 0, 0], [1, 1, 1, 1]], [[0, 1, 1, 1], [1, 1, 1, 1]], [[1, 0, 1, 0]] * 2]
    assert shares(*map(hold, course)) == [1, 0.25, 0]


@pytest.mark.parametrize("hold", holders("q"))
def test_integers_are_the_same_or_not(shares, hold):
    course = [[[1, 1, 5], [2, 3, 9]], [[-400, 1, 5], [9000, 1, 5]], [[0, 1, 1], [1, 0, 1]]]
    assert shares(*map(hold, course)) == pytest.approx([1, 1 / 3, 2 / 3])


@pytest.mark.parametrize("hold", holders("h"))
@pytest.mark.parametrize("first", [0, 1, 1000])
def test_permutations_use_their_neighbours(shares, hold, first):
    # No edge in common; three of five in common; the same ring turned and mirrored.
    others = [[0, 2, 4, 1, 3], [0, 2, 1, 3, 4], [2, 1, 0, 4, 3]]
    course = [(np.array([[0, 1, 2, 3, 4], other]) + first).tolist() for other in others]
    assert shares(*map(hold, course)) == pytest.approx([1, 0.4, 0])


@dataclass
class Design:
    width: float
    material: str


class Opaque:
    pass


@pytest.mark.parametrize(
    ("first", "second", "share"),
    [
        ([{1, 2}, {3, 4}], [{1, 2}, {1, 2, 3}], 1 / 4),
        (["abcd", "wxyz"], ["abcd", "abcz"], 1 / 4),
        ([["up", "up"], ["down", "left"]], [["up", "up"], ["up", "left"]], 1 / 2),
        ([{"a": 1, "b": 2}, {"a": 3, "b": 4}], [{"a": 1, "b": 2}, {"b": 2, "a": 0}], 1 / 2),
        ([Design(1, "oak"), Design(2, "ash")], [Design(1, "oak"), Design(1, "ash")], 1 / 2),
        ([[1, "a", Opaque()], [2, "b", Opaque()]], [[1, "a", Opaque()], [1, "b", Opaque()]], 1 / 2),
        ([[[0, 0], [0, 0]], [[1, 1], [1, 1]]], [[[0, 0], [0, 0]], [[0, 0], [0, 1]]], 1 / 4),
        ([0.0, 4.0], [1.0, 3.0], 1 / 4),
        pytest.param([[1, 2, 3], [4]], [[1, 2], [1, 5]], 1 / 2, id="lengths become equal"),
        pytest.param([[1.0, 2.0, 3.0], [4.0]], [[1.0, 2.0], [1.0, 5.0]], 1 / 2, id="reals do too"),
        pytest.param([[1, 1], [2, 2]], [[1, 1], [1, 1, 7]], 1 / 4, id="lengths come to differ"),
    ],
)
def test_other_genomes(shares, first, second, share):
    assert shares(first, second) == pytest.approx([1, share])


@pytest.mark.parametrize("hold", [lambda tree: tree, lambda tree: [tree, tree]], ids=["tree", "trees"])
def test_trees_use_their_nodes(shares, hold):
    pset = gp.PrimitiveSet("main", 2)
    pset.addPrimitive(max, 2)
    pset.addPrimitive(min, 2)
    pset.addPrimitive(abs, 1)

    def population(*texts):
        return [hold(gp.PrimitiveTree.from_string(text, pset)) for text in texts]

    first = population("max(ARG0, ARG0)", "abs(ARG1)")
    second = population("max(ARG0, ARG1)", "min(ARG0, ARG1)")
    assert shares(first, second, population("abs(ARG0)", "abs(ARG0)")) == pytest.approx([1, 2 / 5, 0])


def test_ephemeral_constants_differ_by_their_values(shares):
    constant = gp.MetaEphemeral("diversity_constant", random.Random(0).random)
    one, other = gp.PrimitiveTree([constant()]), gp.PrimitiveTree([constant()])
    assert shares([one, other], [one, one]) == [1, 0]


@pytest.mark.parametrize("twin", [[0.1, 0.7, 0.3], [0, 0, 0], [1, 2, 3]])
def test_after_a_start_from_twins_the_first_spread_is_the_yardstick(shares, twin):
    wide, narrow = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0]], [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0]]
    assert shares([twin] * 3, wide, narrow) == [0, 1, 0.25]


def test_the_yardstick_is_taken_before_the_population_changes_in_place(watch):
    control, readings = watch("diversity")
    genomes = np.array([[0.0], [4.0]])
    control.observe([0, 0], genomes=genomes)
    genomes /= 2
    control.observe([0, 0], genomes=genomes)
    assert readings == [1, 0.25]


@pytest.mark.filterwarnings("error")
def test_genes_that_are_not_finite_are_left_out(shares):
    course = [[[0.0], [2.0]], [[0.0], [1.0], [math.nan], [math.inf]], [[math.nan]], [[1e308], [-1e308]]]
    *usual, huge = shares(*course)
    assert usual == [1, 0.25, 0]
    assert 1 < huge < math.inf


def populations(genome):
    return st.lists(st.lists(genome, min_size=4, max_size=4), min_size=2, max_size=2)


@seeded
@given(st.data())
@pytest.mark.parametrize(
    ("genome", "features"),
    [
        (st.lists(st.integers(0, 1), min_size=6, max_size=6), enumerate),
        (st.lists(st.sampled_from([-3, 0, 300]), min_size=4, max_size=4), enumerate),
        (st.lists(st.integers(0, 1), max_size=2), enumerate),
        (st.permutations(range(6)), lambda tour: (frozenset((tour[i - 1], tour[i])) for i in range(6))),
        (st.sets(st.integers(0, 5)), iter),
    ],
    ids=["bits", "integers", "lengths", "permutations", "sets"],
)
def test_the_share_is_that_of_all_pairwise_differences(shares, genome, features, data):
    course = data.draw(populations(genome))
    first, second = (differences([set(features(one)) for one in genomes]) for genomes in course)
    assert shares(*course) == pytest.approx([1, second / first] if first else [0, min(second, 1)])


@seeded
@given(st.integers(0, 1000), st.floats(1e-3, 1e3), st.floats(-1e3, 1e3))
def test_reals_scale_by_the_square_and_ignore_shift_and_order(shares, seed, scale, shift):
    genomes = np.random.default_rng(seed).normal(size=(7, 3))
    assert shares(genomes, genomes[::-1] * scale + shift)[1] == pytest.approx(scale**2)
