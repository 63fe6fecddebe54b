import numpy as np
import pytest


@pytest.fixture
def stream():
    return np.array([1], dtype=np.uint64)
