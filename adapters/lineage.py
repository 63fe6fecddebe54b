"""`Lineage`: follows each member's trials through a selection that the host does out of sight."""

from collections.abc import Hashable, Sequence

import numpy as np

from ctrlkit.core.control import Control
from ctrlkit.core.trials import Trials


class Lineage:
    """The trials of the members and of their children, by a key such as the genome's bytes."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._trials: Trials | None = None
        self._rows: dict[Hashable, int] = {}

    def add(self, keys: Sequence[Hashable], trials: Trials) -> None:
        """Note the trials of newcomers."""
        first = 0 if self._trials is None else len(self._trials)
        self._rows |= {key: first + position for position, key in enumerate(keys)}
        self._trials = trials if self._trials is None else self._trials + trials

    def of(self, keys: Sequence[Hashable]) -> Trials:
        """Return the members' trials. A first population, or an immigrant, gets starting values."""
        strangers = [key for key in keys if key not in self._rows]
        if strangers or self._trials is None:
            self.add(strangers, self._control.draw(len(strangers)))
        assert self._trials is not None
        found: Trials = self._trials[np.array([self._rows[key] for key in keys], dtype=int)]
        return found

    def keep(self, keys: Sequence[Hashable]) -> Trials:
        """Return the survivors' trials, and forget all others."""
        kept = self.of(keys)
        self._trials, self._rows = None, {}
        self.add(keys, kept)
        return kept
