import pytest

import ctrlkit as ck

WIDE = ck.Real(0, 100, init=10)


def course(schedule, parameter=WIDE, generations=4):
    control = ck.Control({"p": parameter}, schedule, generations=generations)
    values = []
    for _ in range(5):
        control.observe([0])
        values.append(control["p"])
    return values


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ([8, 0], {}, [8, 6, 4, 2, 0]),
        ([16, 1], {"shape": "exponential"}, [16, 8, 4, 2, 1]),
        ([2, 0], {"shape": "cosine"}, [2, 1 + 0.5**0.5, 1, 1 - 0.5**0.5, 0]),
        ([8, 2], {"shape": "step"}, [8, 8, 2, 2, 2]),
        ([0, 8, 4], {}, [0, 4, 8, 6, 4]),
        ([3], {}, [3] * 5),
        ({0.75: 0, 0.25: 8}, {}, [8, 8, 4, 0, 0]),
        ({0: 1, 0.75: 5}, {"shape": "step"}, [1, 1, 1, 5, 5]),
        (lambda progress: 16 * progress**2, {}, [0, 1, 4, 9, 16]),
        ([1, 21], {"relative": True}, [10, 60, 100, 100, 100]),
        ([8, 0], {"generations": 2}, [8, 4, 0, 0, 0]),
    ],
)
def test_courses(values, options, expected):
    assert course(ck.Schedule("p", values, **options)) == pytest.approx(expected)


def test_the_first_value_holds_before_anything_is_observed():
    assert ck.Control({"p": WIDE}, ck.Schedule("p", [8, 0]), generations=4)["p"] == 8


@pytest.mark.parametrize("n", [3, 10, 49])
def test_options_are_played_one_a_generation_without_a_budget(running, n):
    played = [f"move {i}" for i in range(n)]
    control = running({"p": ck.Choice(played[::-1])}, ck.Schedule("p", played, generations=n))
    for _ in range(n):
        assert "too short" in control.warnings()[0]
        control.observe([0])
    control.observe([0])
    assert control.trace["p"].tolist()[1:] == played
    assert control.warnings() == []


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([], {}, "must be a list"),
        (3, {}, "must be a list"),
        ([1, 0], {"shape": "exponential"}, "above 0"),
        ([1, 200], {}, "from 0 to 100"),
        ({50: 1}, {}, "from 0 to 1, not 50"),
        ([1, 2], {"shape": "cosin"}, "Did you mean 'cosine'"),
        ([1, 2], {"relative": "no"}, "true or false"),
        (lambda progress: "high", {}, "no number"),
        (lambda progress: None, {"relative": True}, "no number"),
    ],
)
def test_bad_options(values, options, message):
    with pytest.raises(ck.CtrlkitError, match=message):
        course(ck.Schedule("p", values, **options))
