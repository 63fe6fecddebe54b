"""The score of a search with two objectives."""

from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np


def minus_hypervolume(population: Sequence[Any], reference: Sequence[float]) -> float:
    """Return minus the area that a population dominates. `reference` is in the objectives' own signs."""
    costs = -np.array([individual.fitness.wvalues for individual in population])
    return -float(moocore.hypervolume(costs, ref=-np.multiply(reference, population[0].fitness.weights)))
