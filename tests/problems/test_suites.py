"""The SOCO and CEC 2010 suites, against their authors' values."""

import json

import numpy as np
import pytest

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.problems.catalogue import problem
from ctrlkit.problems.soco import split

NAMES = [f"soco-f{n}" for n in range(1, 20)] + [f"cec2010-f{n}" for n in (4, 5, 6, 9, 10, 11, 14, 15, 16)]


@pytest.mark.parametrize("name", NAMES)
def test_reference_values(name, data_dir):
    references = json.loads((data_dir / name.split("-")[0] / "reference_values.json").read_text())[name]
    assert len(references) >= 3
    for reference in references:
        function = problem(name, dim=reference["dim"], data_dir=data_dir)
        (low, high), i = function.bounds.T, np.arange(reference["dim"])
        points = {
            "zeros": 0 * i,
            "ramp": low + (high - low) * (i + 0.5) / len(i),
            "near": 0.01 * (i % 7) - 0.03,
        }
        assert function(points[reference["point"]]) == pytest.approx(reference["value"], rel=1e-9, abs=0)


def test_f2_leaves_its_first_variable_unshifted(data_dir):
    shift = np.loadtxt(data_dir / "soco" / "shift_f2.txt")[:50]
    f2 = problem("soco-f2", dim=50, data_dir=data_dir)
    assert f2(shift) + 450 == pytest.approx(26.89, abs=0.01)
    assert f2(np.r_[0, shift[1:]]) == -450


@pytest.mark.parametrize(
    ("share", "first", "second"),
    [
        (0.25, [0, 2], [1, 3, 4, 5, 6, 7, 8, 9]),
        (0.5, [0, 2, 4, 6, 8], [1, 3, 5, 7, 9]),
        (0.75, [0, 2, 4, 5, 6, 7, 8, 9], [1, 3]),
    ],
)
def test_hybrids_interleave(share, first, second):
    assert [part.tolist() for part in split(10, share)] == [first, second]


def test_seeded_instances_never_change():
    # RandomState(crc32("soco/shift_f1.txt")), whose stream numpy has frozen.
    expected = np.random.RandomState(4090942080).uniform(-80, 80, 3)
    assert problem("soco-f1", dim=3).solution == pytest.approx(expected, rel=1e-14)
    assert problem("soco-f1", dim=5000).solution[:3] == pytest.approx(expected, rel=1e-14)


def test_a_seeded_rotation_is_orthogonal_and_mixes():
    rotation = problem("cec2010-f14").landscape.rotation
    assert rotation @ rotation.T == pytest.approx(np.eye(50), abs=1e-12)
    assert np.abs(rotation).max() < 0.9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "is missing"),
        ("", "has 0 numbers"),
        ("1\n2\n", "has 2 numbers"),
        ("1\nx\n", "not a table"),
        ("nan", "NaN"),
    ],
)
def test_a_bad_data_file_is_named(tmp_path, text, message):
    (tmp_path / "soco").mkdir()
    if text is not None:
        (tmp_path / "soco" / "shift_f1.txt").write_text(text)
    with pytest.raises(CtrlkitError, match=rf"shift_f1\.txt.* {message}"):
        problem("soco-f1", dim=3, data_dir=tmp_path)


def test_official_rotated_functions_have_one_dimension(data_dir):
    with pytest.raises(CtrlkitError, match="has 1000 numbers"):
        problem("cec2010-f4", dim=500, data_dir=data_dir)
