"""Puts the adapter in place within DEAP, and takes it out again."""

import inspect
import sys
from collections.abc import Callable, Iterable, Iterator, MutableMapping
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any

from deap import algorithms, base, gp, tools

from ctrlkit.adapters.deap import active, variation
from ctrlkit.adapters.deap.aliases import Alias, watch_alias, watched_function
from ctrlkit.adapters.deap.frames import place_of
from ctrlkit.adapters.deap.operators import USUAL_ALIASES
from ctrlkit.adapters.deap.recognition import is_population, kind_of_name
from ctrlkit.adapters.deap.scene import Stock
from ctrlkit.adapters.deap.session import Session

_STOCK_LOOPS = ("eaSimple", "eaMuPlusLambda", "eaMuCommaLambda")


@contextmanager
def patched(
    session: Session, operators: bool, namespaces: Iterable[MutableMapping[str, Any]] = ()
) -> Iterator[ExitStack]:
    """Report to `session` while in the block. More can be undone on leaving through the stack that it gives.

    With `operators`, DEAP's operators are replaced too, which is safe only if nothing holds them yet: an
    operator that is no longer its module's attribute cannot be pickled. In `namespaces`, DEAP's loops are
    replaced where they were imported by name.
    """
    with ExitStack() as undo:
        if active.session is None:
            _patch_loops(undo, [vars(algorithms), *namespaces])
            _patch_fitness(undo)
            _patch_toolbox(undo)
            if operators:
                _patch_operators(undo)
        replace(undo, active, "session", session)
        yield undo


def replace(undo: ExitStack, owner: Any, name: str, new: Any) -> None:
    """Set an attribute until `undo` closes."""
    undo.callback(setattr, owner, name, vars(owner)[name])
    setattr(owner, name, new)


def _patch_loops(undo: ExitStack, namespaces: list[MutableMapping[str, Any]]) -> None:
    var_and, var_or = algorithms.varAnd, algorithms.varOr

    @wraps(var_and)
    def controlled_and(population: Any, toolbox: Any, cxpb: Any, mutpb: Any) -> Any:
        return variation.var_and(var_and, population, toolbox, cxpb, mutpb)

    @wraps(var_or)
    def controlled_or(population: Any, toolbox: Any, lambda_: Any, cxpb: Any, mutpb: Any) -> Any:
        return variation.var_or(var_or, population, toolbox, lambda_, cxpb, mutpb)

    twins = {id(var_and): controlled_and, id(var_or): controlled_or}
    twins |= {id(loop): _stock_loop(loop) for loop in (getattr(algorithms, name) for name in _STOCK_LOOPS)}
    swap_names(undo, namespaces, twins)


def swap_names(
    undo: ExitStack, namespaces: Iterable[MutableMapping[str, Any]], twins: dict[int, Any]
) -> None:
    """Until `undo` closes, bind each name to the twin that is listed under its value's `id`."""

    def restore(namespace: MutableMapping[str, Any], name: str, value: Any) -> None:
        if namespace.get(name) is twins[id(value)]:
            namespace[name] = value

    for namespace in namespaces:
        for name, value in list(namespace.items()):
            if id(value) in twins:
                undo.callback(restore, namespace, name, value)
                namespace[name] = twins[id(value)]


def _stock_loop(loop: Callable[..., Any]) -> Any:
    signature = inspect.signature(loop)

    @wraps(loop)
    def twin(*args: Any, **kwargs: Any) -> Any:
        session = active.session
        given = dict(zip(signature.parameters, args, strict=False)) | kwargs
        if session is None or session.scene.inside is not None or not is_population(given.get("population")):
            return loop(*args, **kwargs)
        stock = Stock(loop.__name__, given)
        outer, session.scene.stock = session.scene.stock, stock
        finished = False
        try:
            result = loop(*args, **kwargs)
            finished = True
            return result
        finally:
            session.scene.stock = outer
            session.end_stock(stock, finished)

    return twin


def _patch_fitness(undo: ExitStack) -> None:
    for kind in (base.Fitness, base.ConstrainedFitness):
        values = vars(kind)["values"]
        replace(undo, kind, "values", values.setter(_counting(values.fset)))


def _counting(assign: Callable[[Any, Any], None]) -> Callable[[Any, Any], None]:
    def setter(fitness: Any, values: Any) -> None:
        earlier = fitness.wvalues
        assign(fitness, values)
        if (session := active.session) is not None:
            session.ledger.assigned(fitness, earlier)

    return setter


def _patch_toolbox(undo: ExitStack) -> None:
    register, decorate = base.Toolbox.register, base.Toolbox.decorate

    @wraps(register)
    def watching_register(self: Any, alias: str, function: Any, *args: Any, **kargs: Any) -> None:
        register(self, alias, function, *args, **kargs)
        watch_alias(self, alias, place_of(sys._getframe()))

    @wraps(decorate)
    def watching_decorate(self: Any, alias: str, *decorators: Any) -> None:
        before = getattr(self, alias, None)
        decorate(self, alias, *decorators)
        if isinstance(before, Alias):
            # A decorator may hide the function's name, and with it the operator's kind.
            decorated = getattr(self, alias)
            setattr(self, alias, decorated.entry if isinstance(decorated, Alias) else decorated)
            watch_alias(self, alias, before.operator.place, before, decorators)

    replace(undo, base.Toolbox, "register", watching_register)
    replace(undo, base.Toolbox, "decorate", watching_decorate)


def _patch_operators(undo: ExitStack) -> None:
    for module in (tools, gp):
        for name, function in list(vars(module).items()):
            kind = kind_of_name(name)
            if kind in USUAL_ALIASES and kind is not None and inspect.isfunction(function):
                replace(undo, module, name, watched_function(function, kind, module.__name__))
