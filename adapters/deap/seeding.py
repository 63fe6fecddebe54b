"""Overrides a script's own seeding, so that one script gives many different runs."""

import hashlib
import itertools
import os
import random
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import PurePath
from typing import Any

import numpy as np

_GENERATORS = (np.random.Generator, np.random.BitGenerator, np.random.RandomState)


class _Seeds:
    """Mixes the run's seed into each of the script's. Equal seeds stay equal, and different ones differ."""

    def __init__(self, seed: int) -> None:
        self._seed, self._process, self._unseeded = seed, os.getpid(), itertools.count()

    def mixed(self, given: Any) -> int | None:
        """Return the seed to use in place of one that the script gave, or left to chance."""
        if given is None:
            # Forked workers would all count alike, where they ask for streams of their own.
            if os.getpid() != self._process:
                return None
            given = f"unseeded {next(self._unseeded)}"
        elif isinstance(given, np.random.SeedSequence):
            given = given.generate_state(4)
        plain = given.tolist() if isinstance(given, np.ndarray | np.generic) else given
        return int.from_bytes(hashlib.sha256(f"{self._seed} {plain!r}".encode()).digest()[:4])

    def private(self, given: Any) -> Any:
        """Return the seed for a generator object.

        One that a library seeds mostly defines the problem, as a split of the data does, and is kept.
        """
        if isinstance(given, _GENERATORS) or (given is not None and _called_by_a_library()):
            return given
        return self.mixed(given)


@contextmanager
def overridden(seed: int) -> Iterator[None]:
    """Seed the global generators, and make every later seeding depend on `seed` too."""
    seeds = _Seeds(seed)
    seed_python, seed_instance = random.seed, random.Random.seed
    seed_numpy, default_rng = np.random.seed, np.random.default_rng
    replacements: list[tuple[Any, str, Any]] = [
        (random, "seed", lambda a=None, version=2: seed_python(seeds.mixed(a), version)),
        (
            random.Random,
            "seed",
            lambda self, a=None, version=2: seed_instance(self, seeds.private(a), version),
        ),
        (np.random, "seed", lambda seed=None: seed_numpy(seeds.mixed(seed))),
        (np.random, "default_rng", lambda seed=None: default_rng(seeds.private(seed))),
        (np.random, "RandomState", _random_state(seeds)),
    ]
    with ExitStack() as restoring:
        for owner, name, replacement in replacements:
            restoring.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, replacement)
        random.seed()
        np.random.seed()
        yield


def _random_state(seeds: _Seeds) -> type:
    """Return a stand-in for numpy's `RandomState`, which is compiled and cannot be patched."""
    original = np.random.RandomState

    class Likeness(type):
        def __instancecheck__(cls, instance: object) -> bool:
            return (
                isinstance(instance, original) if cls is RandomState else super().__instancecheck__(instance)
            )

    class RandomState(np.random.RandomState, metaclass=Likeness):
        def __init__(self, seed: Any = None) -> None:
            super().__init__(seeds.private(seed))

        def seed(self, seed: Any = None) -> None:
            super().seed(seeds.private(seed))

    return RandomState


def _called_by_a_library() -> bool:
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__") in (__name__, "random"):
        frame = frame.f_back
    module, file = frame.f_globals.get("__name__", ""), PurePath(frame.f_code.co_filename)
    if module == "__main__":
        return False
    installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return installed or module.startswith("ctrlkit.") or file.is_relative_to(sysconfig.get_path("stdlib"))
