"""The generational genetic algorithm."""

from ctrlkit.operators.kinds import Survival
from ctrlkit.optimizers.breeding_options import BREEDING, ELITES
from ctrlkit.optimizers.evolution import Evolution
from ctrlkit.optimizers.pool import Recipe


class GeneticAlgorithm(Evolution):
    """Generational GA with elitism, on reals or bits; with encoding gray, Montero and Riff's

    Children replace all parents but the elites. A population of one keeps the better of parent and child.
    """

    name = "ga"
    options = BREEDING | ELITES
    survival = Survival.GENERATIONAL

    def recipe(self) -> Recipe:
        return super().recipe()._replace(children=max(self.chosen["population"] - self.chosen["elites"], 1))
