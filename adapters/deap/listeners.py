"""Things that are done after each generation: checking the request, saving the trace, stopping early."""

import time
from pathlib import Path

from ctrlkit.adapters.deap.aliases import KEYWORDS_SEEN
from ctrlkit.adapters.deap.search import HAND_WRITTEN
from ctrlkit.adapters.deap.session import Session
from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.core.trace import Trace
from ctrlkit.core.trace_file import TraceFile

_SECONDS_BETWEEN_SAVES = 1.0
_GLANCE_GENERATIONS = 3
_GLANCE_CHILDREN = 100


def early_mistake(session: Session) -> CtrlkitError | None:
    """Return what is wrong with the request, if the first search already shows it for certain.

    A hand-written loop, or an operator of the script's own, may show a parameter only later.
    """
    live = session.roster.live
    if len(live) != 1 or live[0].loop == HAND_WRITTEN or live[0].bred != 1:
        return None
    search = live[0]
    panel = search.panel
    missing = sorted(session.request.named - panel.knobs.keys())
    if any(name in KEYWORDS_SEEN and name not in panel.refused for name in missing):
        return None
    for name in missing:
        if name in panel.refused:
            return CtrlkitError(f"{name} cannot be controlled in this script: {panel.refused[name]}.")
    if missing and (panel.opaque or (search.loop.startswith("a loop") and not panel.selects)):
        return None
    if missing:
        return CtrlkitError(
            f"This script has no parameter {missing[0]!r}. {suggestion(missing[0], panel.knobs)}"
        )
    # The budget of a loop that counts evaluations shows only once it has moved.
    if search.steering.refusal is None or search.budget.pending:
        return None
    return CtrlkitError(search.steering.refusal)


def seen_enough(session: Session) -> bool:
    """Return whether a few generations have shown what there is to show."""
    return any(
        search.bred > _GLANCE_GENERATIONS
        and (search.accounts.children >= _GLANCE_CHILDREN or search.bred > _GLANCE_CHILDREN)
        for search in session.roster.live
    )


class TraceSaver:
    """Keeps the trace on disk up to date, so that it can be watched and survives the process."""

    def __init__(self, path: Path) -> None:
        self._file = TraceFile(path)
        self._file.sync([])
        self._saved = time.monotonic()

    def __call__(self, session: Session) -> None:
        if time.monotonic() - self._saved > _SECONDS_BETWEEN_SAVES:
            self.save(session.roster.traces())

    def save(self, traces: list[Trace]) -> str | None:
        """Write what is new, and return the reason if that fails."""
        self._saved = time.monotonic()
        try:
            self._file.sync(traces)
        except CtrlkitError as error:
            return str(error)
        return None
