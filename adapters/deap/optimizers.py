"""DEAP's three stock loops as optimizers. With no control, each takes the steps that DEAP's own takes."""

import random
from dataclasses import replace
from typing import Any

import numpy as np

from ctrlkit.adapters.deap.brood import neighbours
from ctrlkit.adapters.deap.evolution import TOOLBOX, Child, ToolboxEvolution
from ctrlkit.adapters.deap.knobs import loop_size
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.host import Host
from ctrlkit.core.parameters import Parameter
from ctrlkit.core.trials import amended
from ctrlkit.optimizers.options import real, whole

_GROWTH = 4


class Simple(ToolboxEvolution):
    """DEAP's eaSimple: selected parents are crossed and mutated, and replace the population"""

    name = "deap-simple"
    options = TOOLBOX | {
        "population": whole(100, "Members of the population"),
        "cxpb": real(0.5, "Chance that a pair is crossed", 0, 1),
        "mutpb": real(0.2, "Chance that a child is mutated", 0, 1),
    }

    @property
    def first_size(self) -> int:
        return int(self.chosen["population"])

    def check_weights(self, objectives: int) -> None:
        if objectives > 1 and self.chosen["toolbox"] is None:
            raise CtrlkitError(
                f"With the default toolbox, {self.name} takes one objective. Use deap-mu-plus-lambda."
            )
        super().check_weights(objectives)

    def breed(self) -> list[Child]:
        own = self.places(self.apply("select", None, self.members, len(self.members)), self.members)
        other = neighbours(list(own))
        self._draw_pairs(own, other)
        children = [Child(self.toolbox.clone(self.members[i]), i, j) for i, j in zip(own, other, strict=True)]
        for row in range(0, len(children) - 1, 2):
            if random.random() < self.value("cxpb", row):
                first, second = children[row : row + 2]
                first.individual, second.individual = self.apply(
                    "mate", row, first.individual, second.individual
                )
                first.crossed = second.crossed = True
        for row, child in enumerate(children):
            if random.random() < self.value("mutpb", row):
                (child.individual,) = self.apply("mutate", row, child.individual)
                child.mutated = True
        return children

    def survivors(self, offspring: list[Any]) -> list[Any]:
        return offspring

    def _draw_pairs(self, own: list[int], other: list[int]) -> None:
        """A pair is crossed once, so the second child takes over the first one's values for that."""
        drawn = self.draw(own, other)
        if drawn is not None:
            firsts = np.arange(len(own)) // 2 * 2
            shared = [name for name in self.parameters if name == "cxpb" or name.startswith("mate.")]
            drawn = amended(
                drawn, {name: drawn[name][firsts] for name in shared if drawn.own(name) is not None}
            )
        self.adopt(drawn)


class MuPlusLambda(ToolboxEvolution):
    """DEAP's eaMuPlusLambda: a child is crossed or mutated, and competes with the parents"""

    name = "deap-mu-plus-lambda"
    options = TOOLBOX | {
        "mu": whole(50, "Members of the population", least=2),
        "lambda_": whole(100, "Children a generation"),
        "cxpb": real(0.6, "Chance that a child is crossed", 0, 1),
        "mutpb": real(0.3, "Chance that a child is mutated instead", 0, 1),
    }

    @property
    def first_size(self) -> int:
        return int(self.chosen["mu"])

    @property
    def host(self) -> Host:
        return replace(super().host, exclusive_rates=True)

    @property
    def brood_size(self) -> int:
        """The children of the next generation."""
        return int(self.values["lambda_"])

    def declare_parameters(self) -> dict[str, Parameter]:
        chosen = self.chosen
        if chosen["cxpb"] + chosen["mutpb"] > 1:
            raise CtrlkitError(
                f"In {self.name} a child is crossed or mutated, so cxpb ({chosen['cxpb']:g}) and mutpb "
                f"({chosen['mutpb']:g}) must add up to at most 1. Lower one."
            )
        sizes = {name: loop_size(chosen[name], 2, _GROWTH * chosen[name]) for name in ("mu", "lambda_")}
        return super().declare_parameters() | sizes

    def breed(self) -> list[Child]:
        # Values are inherited, so with per-child control the parents must be known before the operator is.
        rows = range(self.brood_size)
        pairs = None if self.trials is None else [self._pick(2) for _ in rows]
        self.adopt(None if pairs is None else self.draw(*zip(*pairs, strict=True)))
        return [self._child(row, None if pairs is None else pairs[row]) for row in rows]

    def survivors(self, offspring: list[Any]) -> list[Any]:
        return list(self.apply("select", None, self.members + offspring, self.values["mu"]))

    def _child(self, row: int, pair: list[int] | None) -> Child:
        cxpb, mutpb = self.value("cxpb", row), self.value("mutpb", row)
        # Controlled rates that add up to more than 1 are scaled down to fit.
        chance = random.random() * max(cxpb + mutpb, 1)
        if chance < cxpb:
            own, other = pair or self._pick(2)
            parents = (self.toolbox.clone(self.members[place]) for place in (own, other))
            return Child(self.apply("mate", row, *parents)[0], own, other, crossed=True)
        own = (pair or self._pick(1))[0]
        if chance < cxpb + mutpb:
            return Child(
                self.apply("mutate", row, self.toolbox.clone(self.members[own]))[0], own, own, mutated=True
            )
        return Child(self.members[own], own, own)

    def _pick(self, number: int) -> list[int]:
        return random.sample(range(len(self.members)), number)


class MuCommaLambda(MuPlusLambda):
    """DEAP's eaMuCommaLambda: a child is crossed or mutated, and only children survive"""

    name = "deap-mu-comma-lambda"

    @property
    def brood_size(self) -> int:
        return int(max(self.values["lambda_"], self.values["mu"]))

    def declare_parameters(self) -> dict[str, Parameter]:
        if self.chosen["lambda_"] < self.chosen["mu"]:
            raise CtrlkitError(f"In {self.name} only children survive, so lambda_ must be at least mu.")
        return super().declare_parameters()

    def survivors(self, offspring: list[Any]) -> list[Any]:
        return list(self.apply("select", None, offspring, self.values["mu"]))
