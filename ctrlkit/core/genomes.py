"""`Genomes`: a population's genomes of any type, read as rows of numbers or as sets of features."""

import array
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DEEPEST = 8


class Genomes:
    """Each reading is made at most once, whichever signals ask for it."""

    def __init__(self, genomes: Any) -> None:
        self._genomes = genomes

    def __len__(self) -> int:
        return len(self._genomes)

    @cached_property
    def matrix(self) -> NDArray[Any] | None:
        """A row of numbers for each genome, if that is what they are."""
        return _matrix(self._genomes)

    @cached_property
    def features(self) -> list[frozenset[Hashable]]:
        """Each genome's elements if it is a set, and else each of its positions with what stands there."""
        return [frozenset(_features(genome, ())) for genome in self._genomes]

    @property
    def opaque(self) -> bool:
        """Whether they are objects that show no difference, and so may be hiding it."""
        return self.matrix is None and len(set(self.features)) == 1

    @cached_property
    def twins(self) -> NDArray[np.intp]:
        """For each genome, the position of the first that equals it."""
        keys: Sequence[Hashable]
        if self.matrix is None:
            keys = range(len(self)) if self.opaque else self.features
        else:
            rows = np.ascontiguousarray(self.matrix)
            keys = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist()
        firsts: dict[Hashable, int] = {}
        return np.fromiter(map(firsts.setdefault, keys, range(len(self))), dtype=np.intp, count=len(self))


def _matrix(genomes: Any) -> NDArray[Any] | None:
    if not isinstance(genomes, np.ndarray):
        first = next(iter(genomes))
        if (
            isinstance(first, list)
            and first
            and not isinstance(first[0], Number | np.generic | Sequence | np.ndarray)
        ):
            return None
        try:
            genomes = _stack(genomes, first)
        except (ValueError, TypeError):
            return None
    if genomes.dtype.kind not in "fiub" or genomes.size == 0:
        return None
    matrix: NDArray[Any] = np.asarray(genomes).reshape(len(genomes), -1)
    return matrix


def _stack(genomes: Any, first: Any) -> NDArray[Any]:
    if isinstance(first, list | array.array) and len(set(map(len, genomes))) == 1:
        # Going through bytes is several times faster than numpy's own conversion.
        if isinstance(first, array.array):
            return np.frombuffer(b"".join(genomes), dtype=first.typecode).reshape(len(genomes), -1)
        if first and isinstance(first[0], int):
            try:
                return np.frombuffer(b"".join(map(bytes, genomes)), dtype=np.uint8).reshape(len(genomes), -1)
            except (ValueError, TypeError):
                pass
    return np.array(list(genomes))


def _features(genome: Any, place: tuple[Hashable, ...]) -> Iterator[Hashable]:
    parts: Any
    if isinstance(genome, Set):
        yield from ((place, item) for item in genome)
        return
    if len(place) > _DEEPEST or isinstance(genome, Number) or (place and isinstance(genome, str)):
        parts = None
    elif isinstance(genome, Mapping):
        parts = genome.items()
    elif isinstance(genome, Sequence | array.array) or (isinstance(genome, np.ndarray) and genome.ndim):
        parts = enumerate(genome)
    elif not place and hasattr(genome, "__dict__"):
        parts = vars(genome).items()
    else:
        parts = None
    if parts is None:
        yield place, _identity(genome)
        return
    for key, part in parts:
        # A GP node is by far the most common part. Ephemeral constants share a name, and differ in value.
        if isinstance(name := getattr(part, "name", None), str):
            value = getattr(part, "value", None)
            yield place, key, name, None if value is None else _identity(value)
        else:
            yield from _features(part, (*place, key))


def _identity(item: Any) -> Hashable:
    if isinstance(item, str | bytes | Number):
        return item
    # An object that prints its address would differ from its own copy.
    return repr(item).split(" at 0x")[0]
