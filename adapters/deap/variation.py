"""`varAnd` and `varOr` under control. With the script's own values they draw DEAP's own random numbers."""

import random
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ctrlkit.adapters.deap import active, knobs
from ctrlkit.adapters.deap.aliases import Alias, guarded
from ctrlkit.adapters.deap.brood import Brood, Child
from ctrlkit.adapters.deap.loops import place_of
from ctrlkit.adapters.deap.recognition import is_population
from ctrlkit.adapters.deap.search import Search
from ctrlkit.adapters.deap.session import Scene
from ctrlkit.core.checks import is_number

_OPERATORS: tuple[tuple[str, str, knobs.Kind], ...] = (
    ("cxpb", "mate", "crossover"),
    ("mutpb", "mutate", "mutation"),
)


def var_and(original: Callable[..., Any], population: Any, toolbox: Any, cxpb: Any, mutpb: Any) -> Any:
    """Cross neighbours, then mutate each child."""
    batch = _Batch.open("varAnd", population, toolbox, {"cxpb": cxpb, "mutpb": mutpb})
    if batch is None:
        return original(population, toolbox, cxpb, mutpb)
    with batch:
        offspring = [toolbox.clone(parent) for parent in population]
        tokens = [parent.fitness.wvalues for parent in population]
        neighbours = (
            [tokens[min(i ^ 1, len(tokens) - 1)] for i in range(len(tokens))] if batch.per_child else ()
        )
        children = list(map(Child, offspring, tokens, batch.rows(len(tokens), tokens, neighbours)))
        batch.brood.children += children
        pairs = children[:-1:2]
        for first, second, chance in zip(
            pairs, children[1::2], batch.chances("cxpb", cxpb, pairs), strict=True
        ):
            if random.random() < chance:
                batch.cross(first, second)
                del first.individual.fitness.values, second.individual.fitness.values
        for child, chance in zip(children, batch.chances("mutpb", mutpb, children), strict=True):
            if random.random() < chance:
                batch.mutate(child)
        return [child.individual for child in children]


def var_or(
    original: Callable[..., Any], population: Any, toolbox: Any, lambda_: Any, cxpb: Any, mutpb: Any
) -> Any:
    """Make each child by a crossover, or by a mutation, or else take a parent as it is."""
    values = {"cxpb": cxpb, "mutpb": mutpb, "lambda_": lambda_}
    sound = (
        all(map(is_number, values.values()))
        and cxpb + mutpb <= 1
        and isinstance(lambda_, int)
        and lambda_ > 0
    )
    batch = _Batch.open("varOr", population, toolbox, values) if sound else None
    if batch is None:
        return original(population, toolbox, lambda_, cxpb, mutpb)
    with batch:
        search, brood = batch.search, batch.brood
        n = search.panel.value("lambda_", lambda_)
        brood.growth = lambda_ / n
        # A child that inherits its rates needs its parents before its operator is chosen.
        couples = [_couple(population) for _ in range(n)] if batch.per_child else []
        rows = batch.rows(n, *([couple[side].fitness.wvalues for couple in couples] for side in (0, 1)))
        offspring = []
        for position, row in enumerate(rows):
            if position == 0 or brood.own:
                crossing, mutating = search.panel.fitted({"cxpb": cxpb, "mutpb": mutpb}, brood, row)
                crossing = crossing if len(population) > 1 or crossing == cxpb else 0.0
            brood.consulted("cxpb", crossing)
            brood.consulted("mutpb", mutating)
            draw = random.random()
            if draw < crossing:
                parents = couples[position] if couples else random.sample(population, 2)
                child, mate = (Child(toolbox.clone(one), one.fitness.wvalues, row) for one in parents)
                batch.cross(child, mate)
                del child.individual.fitness.values
            else:
                parent = couples[position][0] if couples else random.choice(population)
                if draw >= crossing + mutating:
                    offspring.append(parent)
                    continue
                child = Child(toolbox.clone(parent), parent.fitness.wvalues, row)
                batch.mutate(child)
            brood.children.append(child)
            offspring.append(child.individual)
        return offspring


def _couple(population: Sequence[Any]) -> Sequence[Any]:
    return random.sample(population, 2) if len(population) > 1 else [population[0]] * 2


class _Batch:
    """One call of `varAnd` or `varOr`."""

    def __init__(self, scene: Scene, search: Search, brood: Brood, toolbox: Any) -> None:
        self.search = search
        self.brood = brood
        self.per_child = search.per_child
        self._scene = scene
        self._toolbox = toolbox
        self._mate = guarded(getattr(toolbox, "mate", None), "crossover")
        self._mutate = guarded(getattr(toolbox, "mutate", None), "mutation")
        self._names = [_name_of(self._mate, "mate"), _name_of(self._mutate, "mutate")]

    @classmethod
    def open(cls, variation: str, population: Any, toolbox: Any, values: dict[str, Any]) -> "_Batch | None":
        """Return a batch, or None if the call is to be left to DEAP."""
        session = active.session
        if session is None or session.faults or session.scene.inside is not None:
            return None
        if not is_population(population) or not all(map(is_number, values.values())):
            return None
        declare = partial(_declare, variation, toolbox, values, session.scene, len(population))
        search = session.batch(population, variation, declare)
        if search is None or search.brood is None:
            return None
        return cls(session.scene, search, search.brood, toolbox)

    def __enter__(self) -> None:
        self._scene.batch = True

    def __exit__(self, *exception: object) -> None:
        self._scene.batch = False
        self._scene.subjects = ()
        if active.session is not None:
            self.brood.stamp = active.session.ledger.assignments

    def rows(self, n: int, *parents: Sequence[Any]) -> Sequence[int | None]:
        """Make room for `n` children, and return the rows of the values that are drawn for them."""
        self.brood.slots += n
        first = self.search.draw(*parents)
        return [None] * n if first is None else range(first, first + n)

    def chances(self, name: str, script: float, children: Sequence[Child]) -> Sequence[float]:
        """Return a rate's value for each child."""
        shared = self.search.panel.value(name, script)
        own = self.brood.own.get(name) if name in self.search.panel.values and self.search.per_child else None
        values = [own[child.row or 0] for child in children] if own else [shared] * len(children)
        self.brood.consulted(name, sum(values), len(values))
        return values

    def cross(self, first: Child, second: Child) -> None:
        """Cross two children."""
        self._scene.subjects = (first, second)
        mate = self._mate or self._toolbox.mate
        first.individual, second.individual = mate(first.individual, second.individual)
        first.original, second.original = first.individual, second.individual
        first.other, second.other = second.parent, first.parent
        first.crossed = second.crossed = self._names[0]
        self.search.accounts.fired["cxpb"] += 1
        self.brood.touched = True

    def mutate(self, child: Child) -> None:
        """Mutate a child, and invalidate its fitness."""
        self._scene.subjects = (child,)
        (child.individual,) = (self._mutate or self._toolbox.mutate)(child.individual)
        del child.individual.fitness.values
        child.original, child.mutated = child.individual, self._names[1]
        self.search.accounts.fired["mutpb"] += 1
        self.brood.touched = True


def _name_of(operator: Any, usual: str) -> str:
    return operator.operator.name if isinstance(operator, Alias) else usual


def _declare(
    variation: str, toolbox: Any, values: dict[str, Any], scene: Scene, parents: int, search: Search
) -> None:
    if variation in search.operators:
        return
    search.operators.add(variation)
    search.combine(exclusive=variation == "varOr")
    panel, stock, place = search.panel, scene.stock, place_of(sys._getframe())
    for rate, alias, kind in _OPERATORS:
        if hasattr(toolbox, alias):
            panel.offer(rate, values[rate], place, knobs.rate)
        else:
            panel.refused[rate] = f"the toolbox has no {alias}"
        if isinstance(operator := guarded(getattr(toolbox, alias, None), kind), Alias):
            operator.operator.declare(search, operator.args, operator.keywords)
    if isinstance(select := getattr(toolbox, "select", None), Alias) and stock is not None:
        select.operator.declare(search, select.args, select.keywords)
    mu = stock.mu if stock is not None else None
    if variation == "varAnd":
        panel.refused |= dict.fromkeys(("mu", "lambda_"), "varAnd makes one child for each parent")
        return
    lambda_, comma = values["lambda_"], stock is not None and "Comma" in stock.name
    fewest = min(parents, lambda_) if mu is None else mu if comma else 1
    panel.offer("lambda_", lambda_, place, partial(knobs.loop_size, least=fewest, most=4 * lambda_))
    if mu is None:
        panel.refused["mu"] = "the script's own loop selects the survivors"
    else:
        panel.offer("mu", mu, place, partial(knobs.loop_size, least=2, most=lambda_ if comma else 4 * mu))
