"""Parent selection from a population that is sorted best first, so that the lowest position wins."""

from ctrlkit.operators.kinds import Selection
from ctrlkit.operators.randomness import Stream, below
from ctrlkit.problems.compiling import kernel
from ctrlkit.problems.landscape import Indices


@kernel
def tournaments(population: int, tournsize: int, stream: Stream, winners: Indices) -> None:
    """Hold tournaments whose entrants are drawn with replacement."""
    for i in range(len(winners)):
        winners[i] = population
        for _ in range(tournsize):
            winners[i] = min(winners[i], below(stream, population))


@kernel
def dealt_tournaments(deck: Indices, tournsize: int, stream: Stream, winners: Indices) -> None:
    """Hold tournaments whose entrants are dealt from one permutation after another, as NSGA-II does.

    `deck` is scratch, as long as the population.
    """
    population = len(deck)
    for card in range(population):
        deck[card] = card
    left = population
    for i in range(len(winners)):
        winners[i] = population
        for _ in range(tournsize):
            left = (left if left else population) - 1
            card = below(stream, left + 1)
            deck[card], deck[left] = deck[left], deck[card]
            winners[i] = min(winners[i], deck[left])


@kernel
def select(kind: int, deck: Indices, tournsize: int, stream: Stream, winners: Indices) -> None:
    """Apply the selection of a kind to a population as long as `deck`. Neighbours in `winners` mate."""
    if kind == Selection.TOURNAMENT:
        tournaments(len(deck), tournsize, stream, winners)
    else:
        dealt_tournaments(deck, tournsize, stream, winners)
