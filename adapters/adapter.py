"""What the adapters for pymoo, SciPy, PyGAD and pycma share: a control for each run of the host."""

import math
import warnings
from collections.abc import Iterable
from importlib import import_module
from numbers import Integral
from typing import Any

from ctrlkit.core.checks import count
from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.host import ControlSpec, Host
from ctrlkit.core.host_control import HostControl
from ctrlkit.core.trace import Trace


class Adapter:
    """Starts a fresh control for each run of a host, and keeps it within reach afterwards."""

    def __init__(self, control: ControlSpec = "auto", *, generations: int | None = None) -> None:
        several = isinstance(control, Iterable) and not isinstance(control, str)
        self._entries: list[Any] = [] if control is None else list(control) if several else [control]  # type: ignore[arg-type]
        self._generations = None if generations is None else count("generations", generations)
        self._control: HostControl | None = None
        self.traces: list[Trace] = []
        """A trace for each run so far."""

    @property
    def control(self) -> HostControl:
        """The control of the latest run."""
        if self._control is None:
            raise CtrlkitError("There is no control or trace yet, since no run has used this adapter.")
        return self._control

    @property
    def trace(self) -> Trace:
        """The trace of the latest run."""
        return self.control.trace

    def _start(
        self,
        host: Host,
        *,
        generations: float | None,
        evaluations: float | None = None,
        maximize: bool = False,
        seed: object = None,
    ) -> HostControl:
        """Begin a run with the host's own limits and seed, whichever of them it has."""
        control = HostControl(
            host,
            self._entries,
            generations=self._generations or _limit(generations),
            evaluations=None if self._generations else _limit(evaluations),
            maximize=maximize,
            # A host that is seeded in some other way must still repeat itself.
            seed=abs(int(seed)) if isinstance(seed, Integral) else 0,
        )
        if not control.controlled and any(entry != "off" for entry in self._entries):
            warnings.warn(
                f"ctrlkit controls nothing in {host.name}, which runs as it would alone. Name one of its "
                f"parameters ({', '.join(host.parameters) or 'it has none'}) in control=, or pass 'off'.",
                stacklevel=3,
            )
        control.trace.run = len(self.traces)
        self.traces.append(control.trace)
        self._control = control
        return control


def require(package: str) -> None:
    """Import a host's package, or name the extra that installs it."""
    try:
        import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        raise CtrlkitError(
            f"This adapter needs the package {package}. Install it with: pip install 'ctrlkit[{package}]'"
        ) from None


def _limit(value: float | None) -> int | None:
    return None if value is None or not math.isfinite(value) else max(math.ceil(value), 1)
