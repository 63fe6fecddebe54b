"""Mutation: each gene changes with the chance `indpb`."""

import math

from ctrlkit.operators.kinds import Mutation
from ctrlkit.operators.randomness import Stream, uniform
from ctrlkit.problems.compiling import kernel
from ctrlkit.problems.landscape import Floats


@kernel
def polynomial(gene: float, eta: float, low: float, high: float, u: float) -> float:
    """Return a gene after Deb's bounded polynomial mutation, which has a separate δ for each side."""
    span = high - low
    room, tail = (gene - low, 2.0 * u) if u < 0.5 else (high - gene, 2.0 * (1.0 - u))
    step = 1.0 - math.pow(tail + (1.0 - tail) * math.pow(1.0 - room / span, eta + 1.0), 1.0 / (eta + 1.0))
    return min(max(gene - step * span if u < 0.5 else gene + step * span, low), high)


@kernel
def mutate(
    kind: int, genome: Floats, indpb: float, eta: float, low: Floats, high: Floats, stream: Stream
) -> None:
    """Mutate a genome in place."""
    if indpb <= 0.0:
        return
    # The gaps between mutated genes are geometric: one random number a mutation, not one a gene.
    log_miss, i = math.log1p(-indpb), -1
    while True:
        gap = math.log(uniform(stream)) / log_miss
        if not gap < len(genome) - 1 - i:
            return
        i += 1 + int(gap)
        if kind == Mutation.FLIP:
            genome[i] = 1.0 - genome[i]
        elif kind == Mutation.UNIFORM:
            genome[i] = min(low[i] + uniform(stream) * (high[i] - low[i]), high[i])
        else:
            genome[i] = polynomial(genome[i], eta, low[i], high[i], uniform(stream))
