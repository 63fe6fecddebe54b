"""What the fuzzy controller remembers of the last epochs."""

from collections import deque

import numpy as np

from ctrlkit.fuzzy.inference import FAINT
from ctrlkit.fuzzy.terms import Fuzzifier, Variable

_LARGEST = 1e300


class BaseScores:
    """Chooses the rule base by Equation 3 of Segredo et al.

    Each term of `value` keeps the last k epochs in which the parameter belonged to it, with their gain γ
    and the degree δ. With j = 1 for the oldest of them, its score is Σ γ·δ·j / Σ δ·j, or 0 if it is untried.
    """

    def __init__(self, value: Variable, history: int) -> None:
        self._value = value
        self._fuzzifier = Fuzzifier([value])
        self._epochs: list[deque[tuple[float, float]]] = [deque(maxlen=history) for _ in value.terms]
        self.scores = [0.0] * len(value.terms)

    def fits(self, value: Variable) -> bool:
        """Return whether the scores still hold for the `value` of an edited file."""
        return [(term.name, term.shape, term.numbers) for term in value.terms] == [
            (term.name, term.shape, term.numbers) for term in self._value.terms
        ]

    def record(self, value: float, gain: float) -> None:
        """Enter an epoch's gain for each term that its value belongs to."""
        for term, degree in enumerate(self._fuzzifier(np.array([self._value.to_axis(value)])).tolist()):
            if degree >= FAINT:
                epochs = self._epochs[term]
                epochs.append((gain, degree))
                weighted = [(past, share * rank) for rank, (past, share) in enumerate(epochs, start=1)]
                total = sum(weight for _, weight in weighted)
                self.scores[term] = sum(past * (weight / total) for past, weight in weighted)

    def best(self) -> str:
        """Return the term with the highest score, and the lowest such term in a tie."""
        # Neighbouring terms that saw the same gains tie, whichever way their sums were rounded.
        enough = max(self.scores) * (1 - 1e-12)
        return next(
            term.name for term, score in zip(self._value.terms, self.scores, strict=True) if score >= enough
        )


class Recent:
    """The last epochs of each normalised input, and of the parameter with its gain."""

    def __init__(self, history: int) -> None:
        self._history = history
        self._inputs: dict[str, deque[float]] = {}
        self._gains: deque[tuple[float, float]] = deque(maxlen=history)

    def share_of_maximum(self, name: str, value: float) -> float:
        """Remember a value, and divide it by the largest remembered; 0 if that is not above 0."""
        values = self._inputs.setdefault(name, deque(maxlen=self._history))
        values.append(min(value, _LARGEST))
        largest = max(values)
        return values[-1] / largest if largest > 0 else 0.0

    def record(self, value: float, gain: float) -> None:
        """Remember what an epoch gained with a value."""
        self._gains.append((value, gain))

    def best_value(self) -> float | None:
        """Return the value with the largest gain, and the latest such value in a tie."""
        return max(reversed(self._gains), key=lambda epoch: epoch[1])[0] if self._gains else None
