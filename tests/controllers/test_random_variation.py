import numpy as np
import pytest

import ctrlkit as ck


def test_values_are_uniform_on_each_scale():
    parameters = {"a": ck.Real(1e-4, 1, log=True), "b": ck.Integer(0, 2), "c": ck.Choice([0, 1])}
    control = ck.Control(parameters, ck.RandomVariation(*"abc"), seed=0)
    for _ in range(3000):
        control.observe([0])
    assert np.quantile(np.log10(control.trace["a"]), [0.25, 0.5, 0.75]) == pytest.approx(
        [-3, -2, -1], abs=0.12
    )
    assert np.bincount(control.trace["b"]) / 3000 == pytest.approx([1 / 3] * 3, abs=0.03)
    assert control.trace["c"].mean() == pytest.approx(0.5, abs=0.03)
