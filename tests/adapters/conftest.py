import numpy as np
import pytest

from ctrlkit.core.controller import Controller


class Spy(Controller):
    """Gives the children the listed values in turn, and keeps all that it is told."""

    needs = ("credit", "trials")

    def __init__(self, name, *values):
        self.parameters, self.values = (name,), values

    def start(self, parameters, rng):
        self.outcomes, self.kept, self.drawn = [], [], 0

    def draw(self, n, values, parents):
        self.drawn += n
        serials = np.arange(self.drawn - n, self.drawn, dtype=float)
        return {self.parameters[0]: np.resize(self.values, n), "serial": serials}

    def credit(self, outcome):
        self.outcomes.append(outcome)

    def survivors(self, trials, state):
        self.kept.append((trials.own("serial"), state.fitness))

    def assert_trials_follow_their_members(self):
        born = {}
        for outcome in self.outcomes:
            born |= dict(zip(outcome.trials.own("serial"), outcome.child.tolist(), strict=True))
        serials, fitness = self.kept[-1]
        pairs = [
            (born[one], cost) for one, cost in zip(serials, fitness.tolist(), strict=True) if one in born
        ]
        assert len(pairs) > len(serials) / 2
        assert all(at_birth == now for at_birth, now in pairs)


@pytest.fixture
def spy():
    return Spy
