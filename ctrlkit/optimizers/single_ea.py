"""The baseline of Segredo et al."""

from ctrlkit.operators.kinds import Survival
from ctrlkit.optimizers.breeding_options import BREEDING, ELITES, SEGREDO
from ctrlkit.optimizers.evolution import Evolution
from ctrlkit.optimizers.options import with_defaults
from ctrlkit.optimizers.pool import Recipe


class SingleObjectiveEA(Evolution):
    """Segredo et al.'s baseline: the operators of dcn-thr, with generational survival and one elite

    As in the authors' implementation, the elite is copied among the children and evaluated again, so a
    generation costs as many evaluations as one of dcn-thr. The published errors depend on that.
    """

    name = "single-ea"
    options = with_defaults(BREEDING | ELITES, SEGREDO)
    survival = Survival.GENERATIONAL

    def recipe(self) -> Recipe:
        return super().recipe()._replace(copies=min(self.chosen["elites"], self.chosen["population"] - 1))
