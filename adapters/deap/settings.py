"""What the user asked of a controlled DEAP run, checked before anything runs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from ctrlkit.adapters.deap.knobs import KEYWORDS, LOOP_PARAMETERS, check_value
from ctrlkit.core.checks import count
from ctrlkit.core.controller import Controller
from ctrlkit.core.errors import CtrlkitError, suggestion

_USUAL_NAMES = (
    *LOOP_PARAMETERS,
    "mutate.indpb",
    "mutate.sigma",
    "mutate.eta",
    "mate.eta",
    "select.tournsize",
)


@dataclass(frozen=True)
class Settings:
    """The options of `wrap`, and of everything else that runs a DEAP search under control."""

    control: tuple[str | Controller, ...] = ("auto",)
    fixed: Mapping[str, Any] = field(default_factory=dict)
    seed: int | None = None
    """Seeds the controllers, for which None means 0, and if given the global generators too."""
    generations: int | None = None
    trace: Path | None = None
    watch: bool = False
    glance: bool = False
    """Stop the script after a few generations."""


class Request:
    """Settings with their SPECs read, and every mistake raised that can be known without the script."""

    def __init__(self, settings: Settings) -> None:
        count("The seed", settings.seed or 0, least=0)
        if settings.generations is not None:
            count("The number of generations", settings.generations)
        self.settings = settings
        # SPECs name controllers, which hosts know only by name.
        preview = resolve_name("ctrlkit.controllers.specs:preview")(settings.control)
        self.entries = preview.entries
        self.ranges: Mapping[str, Mapping[str, Any]] = preview.ranges
        self.named: set[str] = {*preview.named, *self.ranges, *settings.fixed}
        self.idle = preview.idle and not settings.fixed
        self.fixed = {name: check_value(name, value) for name, value in settings.fixed.items()}
        for name in sorted(self.named):
            self._check_name(name)
        self.keywords = frozenset(
            name.partition(".")[2] for name in [*self.ranges, *self.fixed] if "." in name
        )
        """Operators' keywords to control although they are not on the known list."""

    def options(self, alias: str) -> list[Any]:
        """Return the operators that a control file lists for an alias."""
        return list(self.ranges.get(alias, {}).get("options") or ())

    def _check_name(self, name: str) -> None:
        alias, dot, keyword = name.partition(".")
        if dot and (keyword in KEYWORDS or name in self.ranges or name in self.fixed):
            return
        if not dot and (
            name in LOOP_PARAMETERS or re.fullmatch(r"(cx|mut)pb\d+", name) or self.options(name)
        ):
            return
        known = [*_USUAL_NAMES, *(f"{alias}.{known}" for known in KEYWORDS if dot)]
        raise CtrlkitError(
            f"Unknown parameter {name!r}. {suggestion(name, known)} "
            "Any other keyword needs its range in a control file, and a choice of operators its options."
        )
