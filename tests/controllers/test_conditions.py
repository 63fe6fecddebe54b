import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ctrlkit as ck
from ctrlkit.controllers.conditions import Condition


def holds(text):
    parameters = {"p": ck.Real(0, 1, init=0), "mutate.sigma": ck.Real(0, 9, init=2), "mate": ck.Choice(["x"])}
    control = ck.Control(parameters, ck.when(text, ck.Schedule("p", [1])), generations=10)
    control.observe([-3, 4, 4, 4], signals={"heat": 7, "broken": float("nan")})
    return control["p"] == 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("duplicates == 0.5 and best < -2.5", True),
        ("heat > 7", False),
        ("heat >= 7e0", True),
        ("1 < mutate.sigma < heat", True),
        ("1 < mutate.sigma < 2", False),
        ("heat > 1 or heat > 2 and heat > 9", True),
        ("(heat > 1 or heat > 2)\n and heat > 9", False),
        ("not progress != 0", True),
        ("success_rate < 0.2 or success_rate >= 0.2", False),
        ("broken != 0", False),
    ],
)
def test_meaning(text, expected):
    assert holds(text) is expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("heat > 1 or stagnaton > 3", "Did you mean 'stagnation'"),
        ("mate > 1", "no number"),
        ("diversity < 0,1", "decimals with a point"),
        ("stagnation = 3", "Cannot read"),
        ("stagnation", "Cannot read"),
        ("", "Cannot read"),
        ("print('x') > 0", "no name and no number"),
        ("heat + 1 > 0", "no name and no number"),
        ("heat in 3", "Cannot read"),
        ("not " * 50 + "heat > 1", "too deeply"),
        ("heat > 1 or " * 99, "longer than"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        holds(text)


WORDS = [
    "heat",
    "1",
    "-2.5",
    "<",
    ">=",
    "==",
    "and",
    "or",
    "not",
    "(",
    ")",
    ".",
    "'",
    "\\",
    "é",
    "\0",
    "1j",
    "True",
]


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=7).map(" ".join))
def test_any_text_is_read_or_refused_in_plain_words(text):
    with contextlib.suppress(ck.CtrlkitError):
        assert Condition(text).holds(None, {"heat": 3, "é": 3}) in (True, False)
