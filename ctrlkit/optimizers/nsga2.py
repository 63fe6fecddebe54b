"""Deb, Pratap, Agarwal and Meyarivan, "A fast and elitist multiobjective genetic algorithm: NSGA-II"."""

from ctrlkit.operators.kinds import Survival
from ctrlkit.optimizers.breeding_options import BREEDING
from ctrlkit.optimizers.evolution import Evolution
from ctrlkit.optimizers.options import with_defaults


class NSGA2(Evolution):
    """NSGA-II, for several objectives: parents and children survive by front, then by crowding"""

    name = "nsga2"
    options = with_defaults(BREEDING, {"population": 100, "selection": "dealt-tournament"})
    survival = Survival.FRONTS
    multi_objective = True
