"""Stands between a script and its operators: sees each call, and gives keywords their controlled values."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

from ctrlkit.adapters.deap import active, knobs
from ctrlkit.adapters.deap.accounts import fingerprint
from ctrlkit.adapters.deap.brood import Child
from ctrlkit.adapters.deap.knobs import Kind
from ctrlkit.adapters.deap.loops import place_of
from ctrlkit.adapters.deap.populations import Selection
from ctrlkit.adapters.deap.recognition import core_of, is_individual, is_population, is_stock
from ctrlkit.adapters.deap.search import Search
from ctrlkit.adapters.deap.session import Session
from ctrlkit.core.errors import CtrlkitError

# The names of operators that are called without a toolbox.
USUAL_ALIASES: dict[Kind, str] = {"crossover": "mate", "mutation": "mutate", "selection": "select"}

Arguments = tuple[Any, ...]
Keywords = dict[str, Any]


class Call(NamedTuple):
    """An operator call in progress. DEAP's operators that it calls in turn are controlled under its name."""

    name: str
    search: Search | None
    row: int | None
    handled: Sequence[str]
    kind: Kind


class Operator:
    """One function under one name."""

    def __init__(
        self,
        name: str,
        kind: Kind,
        function: Callable[..., Any],
        place: str = "",
        pinned: Keywords | None = None,
    ) -> None:
        self.name = name
        self.kind = kind
        self.function = function
        self.place = place
        self.title = str(getattr(core_of(function), "__name__", name))
        self.stock = is_stock(core_of(function))
        self.known = knobs.KEYWORDS if self.stock else knobs.COMMON_KEYWORDS
        self.slots = slots_of(function)
        self.pinned = pinned or {}
        """Keywords that a control file gave it, which are not controlled."""
        self.stand_in: Callable[[Any, Any], tuple[Operator, Keywords] | None] | None = None
        """Gives the operator for an option that a control file lists under this name."""

    def take_after(self, undecorated: "Operator") -> None:
        """Keep what was known of the function before a decorator hid it."""
        self.title, self.stock, self.known = undecorated.title, undecorated.stock, undecorated.known

    def call(self, args: Arguments, kwargs: Keywords) -> Any:
        """Call the function as the script asked, but with controlled values."""
        session = active.session
        if session is None:
            return self.function(*args, **kwargs)
        if (outer := session.scene.inside) is not None:
            return self._call_within(session, outer, args, kwargs)
        if self.kind == "selection":
            return self._select(session, args, kwargs)
        return self._vary(session, args, kwargs)

    def declare(self, search: Search, args: Arguments, kwargs: Keywords) -> None:
        """Offer a search the keywords of a call, and say why the others are none of its business."""
        for keyword, _, value in self._controllable(search.request.keywords, args, kwargs):
            self._offer(search, self.name, keyword, value)
        for keyword, value in kwargs.items():
            name = f"{self.name}.{keyword}"
            if name not in search.panel.knobs:
                search.panel.refused.setdefault(name, knobs.why_not(keyword, value))
        search.panel.opaque |= not self.stock
        if self.kind == "selection":
            search.panel.selects = True
        elif self.stand_in is not None and (options := search.request.options(self.name)):
            search.panel.offer(self.name, self.title, self.place, partial(knobs.operator_choice, options))
            try:
                search.choices |= {
                    (self.name, repr(option)): self.stand_in(option, search.example) for option in options
                }
            except CtrlkitError as error:
                search.panel.mistake = error

    def _vary(self, session: Session, args: Arguments, kwargs: Keywords) -> Any:
        scene = session.scene
        individuals: Sequence[Any] = ()
        if scene.batch:
            search, children = scene.search, scene.subjects
        else:
            individuals = [argument for argument in args if is_individual(argument)]
            search = session.loose(individuals)
            children = [] if search is None else [search.child(one) for one in individuals] or scene.subjects
        if search is None:
            return self._run(session, None, None, args, kwargs)
        if self.name not in search.operators:
            search.operators.add(self.name)
            self.declare(search, args, kwargs)
        row = children[0].row if children else None
        operator = self
        if self.name in search.panel.values:
            option = search.panel.value(self.name, search.panel.knobs[self.name].value, search.brood, row)
            if (chosen := search.choices[self.name, repr(option)]) is not None:
                operator, taken = chosen
                kwargs = {key: value for key, value in kwargs.items() if key in taken} | operator.pinned
                args = tuple(individuals) or args
        watched = search.accounts.doubts(self.name)
        before = fingerprint([child.individual for child in children]) if watched else None
        result = operator._run(session, search, row, args, kwargs)
        if not scene.batch:
            self._note(session, search, children, result if individuals else None)
        if watched:
            outputs = (
                result if scene.batch and is_population(result) else [child.individual for child in children]
            )
            search.accounts.compare(self.name, before or None, fingerprint(outputs))
        return result

    def _note(self, session: Session, search: Search, children: Sequence[Child], result: Any) -> None:
        scene, brood = session.scene, search.brood
        if brood is None:
            return
        outputs = [result] if is_individual(result) else result if isinstance(result, list | tuple) else ()
        for child, output in zip(children, outputs, strict=False):
            if output is not child.individual and is_individual(output):
                child.individual = output
                brood.by_id[id(output)] = child
        for position, child in enumerate(children):
            if self.kind == "crossover":
                child.crossed, child.other = self.name, children[position - 1].parent
            else:
                child.mutated = self.name
        if scene.rate is not None and scene.rate.startswith(knobs.RATES[self.kind]):
            search.accounts.fired[scene.rate] += 1
            scene.rate = None
        brood.touched = True
        brood.stamp = session.ledger.assignments

    def _select(self, session: Session, args: Arguments, kwargs: Keywords) -> Any:
        scene, source = session.scene, args[0] if args else kwargs.get("individuals")
        if source is None or not is_population(source):
            return self._run(session, None, None, args, kwargs)
        tuned = scene.stock is not None or self._controllable(session.request.keywords, args, kwargs)
        search = session.owner(source) if tuned else None
        if search is not None and scene.stock is not None and len(args) > 1 and args[1] == scene.stock.mu:
            # DEAP's loop needs two parents for a crossover, and cannot keep more than it has.
            mu = search.panel.value("mu", args[1])
            args = (source, mu if mu == args[1] else min(max(mu, 2), len(source)), *args[2:])
        chosen = self._run(session, search, None, args, kwargs)
        picked = [chosen] if is_individual(chosen) else chosen
        if is_population(picked):
            scene.selections.append(Selection(source, picked, partial(self._declare_once, args, kwargs)))
        return chosen

    def _declare_once(self, args: Arguments, kwargs: Keywords, search: Search) -> None:
        if (key := f"{self.name} {id(self.function)}") not in search.operators:
            search.operators.add(key)
            self.declare(search, args, kwargs)

    def _call_within(self, session: Session, outer: Call, args: Arguments, kwargs: Keywords) -> Any:
        if outer.kind == "evaluation" or (self.kind == "selection") != (outer.kind == "selection"):
            return self.function(*args, **kwargs)
        return self._run(session, outer.search, outer.row, args, kwargs, outer)

    def _run(
        self,
        session: Session,
        search: Search | None,
        row: int | None,
        args: Arguments,
        kwargs: Keywords,
        outer: Call | None = None,
    ) -> Any:
        name, handled = (self.name, list(self.pinned)) if outer is None else (outer.name, list(outer.handled))
        for keyword, position, value in self._controllable(session.request.keywords, args, kwargs):
            if keyword not in handled:
                handled.append(keyword)
                new = self._value(session, search, row, name, keyword, value)
                if keyword in knobs.TOURNAMENTS and new != value and args and hasattr(args[0], "__len__"):
                    new = min(new, max(len(args[0]), value))
                if position is None:
                    kwargs = {**kwargs, keyword: new} if new is not value else kwargs
                else:
                    args = (*args[:position], new, *args[position + 1 :])
        scene = session.scene
        scene.inside = Call(name, search, row, handled, self.kind)
        try:
            return self.function(*args, **kwargs)
        finally:
            scene.inside = outer

    def _value(
        self, session: Session, search: Search | None, row: int | None, alias: str, keyword: str, value: Any
    ) -> Any:
        name, size = f"{alias}.{keyword}", knobs.magnitude(value)
        if size is None:
            return value
        if search is None:
            new = session.request.fixed.get(name, size)
        else:
            if name not in search.panel.knobs:
                self._offer(search, alias, keyword, value)
            new = search.panel.value(name, size, search.brood, row)
        if new == size:
            return value
        # A keyword with a value for each gene is scaled as a whole.
        return [part * new / size for part in value] if isinstance(value, Sequence) else new

    def _offer(self, search: Search, alias: str, keyword: str, value: Any) -> None:
        name, request = f"{alias}.{keyword}", search.request
        size = knobs.magnitude(value)
        asked = name in request.ranges or name in request.fixed
        if size is None or name in search.panel.refused or not (asked or keyword in self.known):
            return

        def build(start: Any) -> Any:
            usual = keyword in self.known and knobs.keyword_parameter(
                self.kind, keyword, start, search.panel.sizes, self.stock
            )
            return usual or (knobs.declared_parameter(start, request.ranges.get(name, {})) if asked else None)

        search.panel.offer(name, size, self.place or place_of(sys._getframe()), build)
        if self.kind == "selection":
            search.lineage.unjudged.add(name)

    def _controllable(
        self, extra: frozenset[str], args: Arguments, kwargs: Keywords
    ) -> list[tuple[str, int | None, Any]]:
        """Return the keywords of a call that may be controlled, each with its position, if any, and value."""
        found: list[tuple[str, int | None, Any]] = [
            (keyword, None, value)
            for keyword, value in kwargs.items()
            if keyword in self.known or keyword in extra
        ]
        for keyword, (position, default) in self.slots.items():
            if keyword not in kwargs and (keyword in self.known or keyword in extra):
                if position is not None and position < len(args):
                    found.append((keyword, position, args[position]))
                elif default is not inspect.Parameter.empty:
                    found.append((keyword, None, default))
        return found


def slots_of(function: Callable[..., Any]) -> Mapping[str, tuple[int | None, Any]]:
    """Return each argument that a function takes by name, with its position, if any, and its default."""
    try:
        return _slots(function)
    except (TypeError, ValueError):
        return {}


@lru_cache(maxsize=256)
def _slots(function: Callable[..., Any]) -> Mapping[str, tuple[int | None, Any]]:
    return {
        parameter.name: (
            position if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else None,
            parameter.default,
        )
        for position, parameter in enumerate(inspect.signature(function).parameters.values())
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }
