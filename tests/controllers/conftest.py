import numpy as np
import pytest

from ctrlkit.core.host import Host
from ctrlkit.core.host_control import HostControl


@pytest.fixture
def running():
    """Start controllers on parameters, as a host does, so that the running copies can be asked."""

    def start(parameters, *controllers, seed=0, **budget):
        return HostControl(Host(parameters), controllers, seed=seed, **budget)

    return start


@pytest.fixture
def generation():
    """Credit children with the given gains over parents of cost 0, observe, and return the kept trials."""

    def run(control, gains, applied=None, inherit=None):
        drawn = control.draw(len(gains), inherit=inherit)
        kept = control.credit(drawn, np.zeros(len(gains)), -np.array(gains, dtype=float), applied)
        control.observe(np.zeros(len(gains)), trials=kept)
        return kept

    return run
