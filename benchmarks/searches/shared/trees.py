"""Genetic programming as DEAP's tutorial sets it up, with a quick way to run a tree."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from deap import base, gp
from shared.genomes import MINIMIZE, toolbox_for


def trees(
    name: str, pset: gp.PrimitiveSet, depths: tuple[int, int], measure: Callable[[Any], int], limit: int
) -> base.Toolbox:
    """Return a toolbox with subtree crossover and mutation, which keep a tree's `measure` within `limit`."""
    toolbox = toolbox_for(name, MINIMIZE, partial(gp.genHalfAndHalf, pset, *depths), gp.PrimitiveTree)
    toolbox.register("expr_mut", gp.genFull, min_=0, max_=2)
    toolbox.register("mate", gp.cxOnePoint)
    toolbox.register("mutate", gp.mutUniform, expr=toolbox.expr_mut, pset=pset)
    toolbox.decorate("mate", gp.staticLimit(key=measure, max_value=limit))
    toolbox.decorate("mutate", gp.staticLimit(key=measure, max_value=limit))
    return toolbox


def run_tree(tree: gp.PrimitiveTree, pset: gp.PrimitiveSet, inputs: Mapping[str, Any]) -> Any:
    """Return a tree's value for inputs named ARG0, ARG1 and so on, without compiling it."""
    stack: list[Any] = []
    functions, pop = pset.context, stack.pop
    for node in reversed(tree):
        arity = node.arity
        if arity == 0:
            stack.append(inputs.get(node.value, node.value))
        elif arity == 2:
            stack.append(functions[node.name](pop(), pop()))
        else:
            stack.append(functions[node.name](*[pop() for _ in range(arity)]))
    return stack[0]
