"""`Search`: one population under one control, from generation to generation."""

import zlib
from collections.abc import Sequence, Sized
from types import FrameType
from typing import Any

import numpy as np

from ctrlkit.adapters.deap.accounts import Accounts
from ctrlkit.adapters.deap.brood import Brood, Child
from ctrlkit.adapters.deap.knobs import Sizes
from ctrlkit.adapters.deap.ledger import Token
from ctrlkit.adapters.deap.lineage import Lineage
from ctrlkit.adapters.deap.loops import Budget, place_of, script_frames, span_of
from ctrlkit.adapters.deap.outcome import SearchOutcome
from ctrlkit.adapters.deap.panel import Panel
from ctrlkit.adapters.deap.settings import Request
from ctrlkit.core.controller import Need, walk
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.host import Host, resolve
from ctrlkit.core.host_control import HostControl

HAND_WRITTEN = "a hand-written loop"


class Search:
    """Repeats and islands are searches of their own. Chunks of one search are one."""

    def __init__(self, request: Request, loop: str, population: Sequence[Any], frame: FrameType) -> None:
        first = population[0]
        self.request = request
        self.example = first
        self.loop = loop
        self.place = place_of(frame)
        self.span = span_of(frame)
        self.weights = tuple(first.fitness.weights)
        # The seed follows from the first population, so it does not matter which process runs the search.
        identity = zlib.crc32(repr([member.fitness.wvalues for member in population]).encode())
        self.control = HostControl(
            Host({}),
            maximize=[bool(weight > 0) for weight in self.weights],
            seed=np.random.SeedSequence([request.settings.seed or 0, identity]),
        )
        self.panel = Panel(request, Sizes(len(population), len(first) if isinstance(first, Sized) else 1))
        self.lineage = Lineage(self.control, self.weights)
        self.accounts = Accounts()
        self.budget = Budget(frame, whole_generations=loop != HAND_WRITTEN)
        self.brood: Brood | None = None
        self.exclusive: bool | None = None
        """Whether a child is crossed or mutated but never both. None where that is not known."""
        self.refusal: str | None = None
        """Why the controllers could not start."""
        self.failure: str | None = None
        self.per_child = False
        self.gates: dict[str, str] = {}
        """The name of the rate at each gate."""
        self.operators: set[str] = set()
        """Those that have offered their keywords."""
        self.choices: dict[tuple[str, str], Any] = {}
        """The operators that stand in for an alias, by its name and the option's."""
        self._tangled = False
        self.bred = 0
        self._attached: list[str] | None = None
        self._creditable = True
        self._observed = False

    def begin(self, population: Sequence[Any], frame: FrameType) -> Brood:
        """End the last generation, whose survivors are `population`, and start the next."""
        if self.bred:
            self.budget.update(frame, self.bred)
        self.settle(population)
        self.bred += 1
        self.brood = Brood()
        return self.brood

    def settle(self, population: Sequence[Any] | None) -> None:
        """Credit the pending children and observe the survivors. Without any, the children stand in."""
        brood, self.brood = self.brood, None
        varied = [] if brood is None else brood.varied()
        if brood is not None:
            if self.exclusive is None and any(child.crossed and child.mutated for child in varied):
                self.combine(exclusive=False)
            self.accounts.close(brood, varied, self.panel.seen, self.exclusive)
            if self._attached is None and len(varied) > 1 and self.loop == HAND_WRITTEN:
                self._creditable = any(child.result and child.parent for child in varied)
        if population is None:
            if brood is None or not any(child.result for child in brood.children):
                return
            population = [
                child.individual for child in brood.children if child.result
            ] or self.lineage.members
            population = population + self.lineage.members[len(population) :]
        self.control.set_budget(self.request.settings.generations or self.budget.generations)
        try:
            self.lineage.renew(population, brood)
            if self.panel.changed and self.failure is None and (self.bred or self.loop != HAND_WRITTEN):
                self._attach()
            if brood is not None or not self._observed:
                self._observe([child.result for child in varied if child.result])
        except Exception as error:
            self.fail(error)
            self.lineage.renew(population, None)
            self.control.found(self.lineage.fitness(self.lineage.tokens))

    def draw(self, *parents: Sequence[Token]) -> int | None:
        """Draw values for children of these parents, and return the first one's row, if any are drawn."""
        if self.per_child and self.brood is not None:
            try:
                return self.lineage.draw(self.brood, *parents)
            except Exception as error:
                self.fail(error)
        return None

    def child(self, individual: Any) -> Child:
        """Return the open brood's record of an individual in a hand-written loop."""
        brood = self.brood
        assert brood is not None
        if (child := brood.by_id.get(id(individual))) is None:
            token = individual.fitness.wvalues
            spare = brood.spare.get(id(token))
            child = brood.by_id[id(individual)] = Child(
                individual, token, spare.pop() if spare else self.draw([token])
            )
            brood.children.append(child)
        return child

    def combine(self, exclusive: bool | None) -> None:
        """Note how crossover and mutation combine. None, for a way that fits no formula, is final."""
        if not self._tangled:
            self.panel.changed |= exclusive != self.exclusive
            self.exclusive, self._tangled = exclusive, exclusive is None

    def is_running(self, frame: FrameType) -> bool:
        """Return whether a frame is within the loop that this search started in."""
        return self.span is not None and any(
            outer.f_code is self.span[0] and self.span[1] <= outer.f_lineno <= self.span[2]
            for outer in script_frames(frame)
        )

    def fail(self, error: Exception) -> None:
        """Dismiss the controllers, and let the script go on with their last values."""
        if self.failure is None:
            cause = str(error) if isinstance(error, CtrlkitError) else f"{type(error).__name__}: {error}"
            self.failure = (
                f"Control failed at generation {self.bred}, "
                f"and the script went on with the last values. {cause}"
            )
        self.control.detach()
        self.per_child = False
        self.lineage.trials = None
        if self.brood is not None:
            self.brood.trials = None

    def outcome(self) -> SearchOutcome:
        """Return what has happened so far."""
        accounts = self.accounts
        try:
            report, warnings = self.control.report(), self.control.warnings()
        except Exception as error:
            report, warnings = [], [f"A controller failed to report: {error!r}"]
        return SearchOutcome(
            loop=self.loop,
            place=self.place,
            trace=self.control.trace,
            objectives=len(self.weights),
            higher_is_better=len(self.weights) > 1 or self.weights[0] > 0,
            budget=self.request.settings.generations or self.budget.generations,
            evaluations=accounts.evaluations,
            plain_evaluations=round(accounts.plain_evaluations),
            knobs=self.panel.knobs,
            ranges=self.panel.parameters() | dict(self.control.parameters),
            controlled=[name for name in self._attached or () if self.panel.knobs[name].replaced],
            refused=self.panel.refused,
            rates=accounts.rates(),
            report=report,
            warnings=[*warnings, *accounts.warnings()],
            refusal=self.refusal,
            failure=self.failure,
        )

    def _attach(self) -> None:
        """Start the controllers, or start them anew if what the script has shown changes their plan."""
        self.panel.changed = False
        parameters = self.panel.parameters()
        offers: tuple[Need, ...] = ("credit", "trials") if self._creditable else ()
        host = Host(
            parameters, main="mutpb", offers=offers, exclusive_rates=self.exclusive, name="this script"
        )
        try:
            if self.panel.mistake is not None:
                raise self.panel.mistake
            plan = resolve(self.request.entries, host)
            names = [name for controller in plan.controllers for name in controller.parameters]
            if names != self._attached:
                self.control.attach(host, plan)
                self._attached, self.refusal = names, None
                self.lineage.restart()
                self._watch_rule_files()
        except CtrlkitError as error:
            self.refusal = str(error)
            self.control.detach()
        self.control.extend(parameters)
        self.per_child = self.control.per_child
        self._read_values()

    def _watch_rule_files(self) -> None:
        if self.request.settings.watch:
            for controller in walk(self.control.controllers):
                getattr(controller, "watch", lambda: None)()

    def _observe(self, results: list[Token]) -> None:
        lineage, panel = self.lineage, self.panel
        if not lineage.tokens:
            return
        if lineage.trials is None and self.per_child:
            lineage.restart()
        self._observed = True
        self.control.assume({name: value for name, value in panel.seen.items() if self._is_scripts(name)})
        if len(self.weights) == 1:
            self.control.found(lineage.fitness(results))
        self.control.observe(
            lineage.fitness(lineage.tokens), lineage.members, self.accounts.evaluations, lineage.trials
        )
        self._read_values()

    def _is_scripts(self, name: str) -> bool:
        return (
            self.panel.knobs[name].varies and name not in self.panel.values and name not in self.request.fixed
        )

    def _read_values(self) -> None:
        if self.failure is None:
            self.panel.values = {name: self.control[name] for name in self.control.controlled}
