"""Diversity as a second objective: ADI, DCN and DBI, with the threshold of Segredo et al."""

import math

from ctrlkit.operators.kinds import Diversity
from ctrlkit.problems.compiling import kernel, summing_kernel
from ctrlkit.problems.landscape import Floats, Indices


@summing_kernel
def _distance(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += (first[i] - second[i]) * (first[i] - second[i])
    return math.sqrt(total)


@kernel
def update_distances(genomes: Floats, rows: Indices, known: int, distances: Floats) -> None:
    """Complete the distances among some rows of `genomes`. Those among the first `known` are kept."""
    for i in range(known, len(rows)):
        for j in range(i):
            distance = _distance(genomes[rows[i]], genomes[rows[j]])
            distances[rows[i], rows[j]] = distances[rows[j], rows[i]] = distance


@kernel
def threshold(best: float, shift: float, th: float) -> float:
    """Return v = (best − shift)/th + shift, Equation 1 of Segredo et al., or inf if th is 0.

    A shift above `best` is no lower bound. It is mirrored below it, so that the best always passes.
    """
    return best + abs(best - shift) * (1.0 - th) / th if th > 0.0 else math.inf


@kernel
def score_diversity(
    kind: int, distances: Floats, rows: Indices, costs: Floats, shift: float, th: Floats, scores: Floats
) -> None:
    """Write minus each member's diversity, or 0 where its cost is beyond its threshold or infinite."""
    best = 0
    for i in range(len(rows)):
        best = i if costs[i] < costs[best] else best
    for i in range(len(rows)):
        scores[i] = 0.0
        if len(rows) == 1 or costs[i] == math.inf or costs[i] > threshold(costs[best], shift, th[i]):
            continue
        away, closest, total = distances[rows[i]], math.inf, 0.0
        for j in range(len(rows)):
            if j != i:
                closest, total = min(closest, away[rows[j]]), total + away[rows[j]]
        if kind == Diversity.DCN:
            scores[i] = -closest
        elif kind == Diversity.ADI:
            scores[i] = -total / (len(rows) - 1)
        elif i != best:
            scores[i] = -away[rows[best]]
