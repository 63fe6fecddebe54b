"""Shifts, permutations and rotations: the official ones from a folder, or else made from a fixed seed."""

import warnings
import zlib
from os import PathLike
from pathlib import Path

import numpy as np

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.text_file import read_text
from ctrlkit.problems.landscape import Floats, Indices

# A made-up optimum keeps clear of the bounds, where clipping would find it for free.
_INNER_SHARE = 0.8


class Instances:
    """The source of a suite's data. Each piece is named by its file's path inside `data_dir`."""

    def __init__(self, data_dir: str | PathLike[str] | None) -> None:
        self._folder = None if data_dir is None else Path(data_dir).expanduser()
        if self._folder is not None and not self._folder.is_dir():
            raise CtrlkitError(
                f"The data folder {self._folder} does not exist. Give the folder that holds soco/ and "
                "cec2010/, or none for shifts and rotations from a fixed seed."
            )

    def shift(self, file: str, size: int, bound: float) -> Floats:
        """Return the first `size` values of a shift within ±`bound`."""
        if self._folder is None:
            return _generator(file).uniform(-1, 1, size) * _INNER_SHARE * bound
        values = _read(self._folder / file).ravel()
        if len(values) < size:
            raise CtrlkitError(
                f"{self._folder / file} has {len(values)} numbers, and {size} are needed. "
                "Lower the dimension, or leave out the data folder."
            )
        return values[:size]

    def permutation(self, file: str, size: int) -> Indices:
        """Return the numbers below `size` in some order."""
        if self._folder is None:
            return _generator(file).permutation(size).astype(np.int64)
        values = _read(self._folder / file).ravel()
        if not np.array_equal(np.sort(values), np.arange(size)):
            raise CtrlkitError(
                f"{self._folder / file} is not a permutation of 0 to {size - 1}. "
                f"It has {len(values)} numbers: use that dimension, or leave out the data folder."
            )
        return values.astype(np.int64)

    def rotation(self, file: str, size: int) -> Floats:
        """Return an orthogonal matrix."""
        if self._folder is None:
            q, r = np.linalg.qr(_generator(file).standard_normal((size, size)))
            return np.asarray(q * np.sign(np.diag(r)), dtype=float)
        matrix = _read(self._folder / file)
        if matrix.shape != (size, size):
            raise CtrlkitError(f"{self._folder / file} must have {size} lines of {size} numbers.")
        return matrix


def _generator(file: str) -> np.random.RandomState:
    # numpy promises that this generator's numbers never change, so an instance outlives upgrades.
    return np.random.RandomState(zlib.crc32(file.encode()))


def _read(path: Path) -> Floats:
    if not path.is_file():
        raise CtrlkitError(
            f"{path} is missing. The data folder must hold {path.parent.name}/{path.name}; "
            "leave it out for shifts and rotations from a fixed seed."
        )
    lines = read_text(path).splitlines()
    try:
        with warnings.catch_warnings(action="ignore"):  # An empty file gets the caller's error instead.
            values: Floats = np.loadtxt(lines, ndmin=2)
    except ValueError as error:
        raise CtrlkitError(f"{path} is not a table of numbers: {error}") from error
    if not np.isfinite(values).all():
        raise CtrlkitError(f"{path} holds NaN or infinity. It must hold finite numbers.")
    return values
