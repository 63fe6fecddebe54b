"""Adds the parameters' values to the records of a DEAP `Logbook`."""

from contextlib import ExitStack
from functools import wraps
from typing import Any

from deap import tools

from ctrlkit.adapters.deap.offers import opening_values
from ctrlkit.adapters.deap.patches import replace
from ctrlkit.adapters.deap.session import Session


def extend_records(undo: ExitStack, session: Session, wanted: bool | tools.Logbook) -> None:
    """Until `undo` closes, extend the records of one logbook, or with True those of all."""
    record = tools.Logbook.record
    chapters: set[int] = set()

    @wraps(record)
    def record_with_parameters(self: Any, **infos: Any) -> None:
        nested = {id(self.chapters[key]) for key, value in infos.items() if isinstance(value, dict)}
        chapters.update(nested)
        try:
            record(self, **infos)
        finally:
            chapters.difference_update(nested)
        if (wanted is True or self is wanted) and id(self) not in chapters and not session.lost:
            try:
                _extend(self, session)
            except Exception as error:
                session.fault(error)

    replace(undo, tools.Logbook, "record", record_with_parameters)


def _extend(logbook: Any, session: Session) -> None:
    stock, search = session.scene.stock, session.scene.search
    if stock is not None and stock.search is None:
        # The header is printed with this record, before the loop has bred.
        search = session.owner(stock.population)
        values = search.panel.present() if search else opening_values(session.request, stock)
    else:
        values = search.panel.present() if search else {}
    for name, value in values.items():
        logbook[-1].setdefault(name, value)
        if len(logbook) == 2 and search is not None:
            logbook[0].setdefault(name, search.request.fixed.get(name, search.panel.knobs[name].value))
    if logbook.header and not values.keys() <= set(logbook.header):
        logbook.header = list(dict.fromkeys([*logbook.header, *values]))
