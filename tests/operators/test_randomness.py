import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from ctrlkit.operators.powers import power
from ctrlkit.operators.randomness import below, fraction, next_key, uniform


def test_the_stream_is_splitmix64():
    # The first outputs of the reference generator from the state 0.
    stream = np.zeros(1, dtype=np.uint64)
    assert [next_key(stream) for _ in range(3)] == [
        0xE220A8397B1DCDAF,
        0x6E789E6AA1B965F4,
        0x06C45D188009454F,
    ]


def test_a_fraction_is_never_0_or_1():
    assert (fraction(np.uint64(0)), fraction(np.uint64(2**64 - 1))) == (2.0**-53, 1 - 2.0**-53)


def test_numbers_are_uniform(stream):
    assert stats.kstest([uniform(stream) for _ in range(20_000)], "uniform").pvalue > 0.001
    assert stats.chisquare(np.bincount([below(stream, 7) for _ in range(20_000)], minlength=7)).pvalue > 0.001


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.floats(1e-300, 1e300) | st.floats(1e-16, 2), st.floats(-1, 1))
def test_power_agrees_with_the_c_library(base, exponent):
    assert power(base, exponent) == pytest.approx(base**exponent, rel=1e-8, abs=0)
