import pytest

import ctrlkit as ck


class Scripted(ck.Controller):
    """A controller made of plain functions, which Control's copy of it shares."""

    def __init__(self, *parameters, update=None, draw=None, credit=None, epoch=1, needs=()):
        self.parameters, self.epoch, self.needs = parameters, epoch, needs
        self.on_update, self.on_draw, self.on_credit = update, draw, credit

    def update(self, state, values):
        return self.on_update and self.on_update(state, values)

    def draw(self, n, values, parents):
        return self.on_draw and self.on_draw(n, values, parents)

    def credit(self, outcome):
        return self.on_credit and self.on_credit(outcome)


@pytest.fixture(scope="session")
def scripted():
    return Scripted


@pytest.fixture(scope="session")
def watch():
    """Return a maker of a Control and of the list of one signal's readings."""

    def make(signal, epoch=1, **options):
        readings = []
        watcher = Scripted(update=lambda state, values: readings.append(state[signal]), epoch=epoch)
        return ck.Control({"x": ck.Real(0, 1)}, watcher, **options), readings

    return make
