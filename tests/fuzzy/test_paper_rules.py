"""The shipped files against the pattern of Segredo et al.'s tables, run by scikit-fuzzy."""

import numpy as np
import pytest
from skfuzzy import control

from ctrlkit.fuzzy.loading import load_rules

VALUES = ["L", "LMB", "LMA", "M", "MHA", "MHB", "H"]
STEPS = ["NG", "NU", "NH", "NM", "NL", "Z", "PL", "PM", "PH", "PU", "PG"]


def table(name, base):
    """Yield TH-IN, IMP, the third input (or None) and TH-OUT of each of the 23 rules."""
    probes = (-1, -1, 1) if name == "fuzzy-a" or base > 3 else (-1, 0, 1) if base == 3 else (-1, 1, 1)
    for index, value in enumerate(VALUES):
        distance = base - index
        sign = int(np.sign(distance))
        if distance:
            yield value, "L", None, STEPS[5 + sign * min(abs(distance) + 1, 5)]
        else:
            yield from (
                (value, "L", third, STEPS[5 + probe]) for third, probe in zip("LMH", probes, strict=True)
            )
        yield value, "M", None, STEPS[5 + sign]
        yield value, "H", None, "Z"


def variable(kind, label, names, low=0, high=1):
    made = kind(np.linspace(low, high, 301), label)
    made.automf(names=list(names))
    return made


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("base", range(7))
@pytest.mark.parametrize(("name", "third_name"), [("fuzzy-a", "diversity"), ("fuzzy-b", "best_value")])
def test_each_base_is_the_papers_and_agrees_with_scikit_fuzzy(name, third_name, base):
    value = variable(control.Antecedent, "value", VALUES)
    improvement, third = (variable(control.Antecedent, label, "LMH") for label in ("improvement", third_name))
    step = variable(control.Consequent, "step", STEPS, -0.45, 0.45)
    rules, sentences = [], []
    for v, i, t, s in table(name, base):
        rules.append(
            control.Rule(value[v] & improvement[i] & third[t] if t else value[v] & improvement[i], step[s])
        )
        sentences.append(
            f"if value is {v} and improvement is {i}{f' and {third_name} is {t}' * bool(t)} then step is {s}"
        )
    system = load_rules(name)
    assert [rule.text for rule in system.base(VALUES[base]).rules] == sentences

    peer = control.ControlSystemSimulation(control.ControlSystem(rules))
    for values in np.random.default_rng(base).random((8, 3)).tolist():
        point = dict(zip(("value", "improvement", third_name), values, strict=True))
        peer.inputs(point)
        peer.compute()
        assert system.infer(point, VALUES[base]) == pytest.approx(peer.output, abs=0.002)


def test_the_papers_example_steps_far_down():
    # Only NG fires: the centroid of a half triangle over -0.45..-0.36.
    outputs = load_rules("fuzzy-a").infer({"value": 0.99, "improvement": 0, "diversity": 0.5}, base="L")
    assert outputs["step"] == pytest.approx(-0.42, abs=0.001)
