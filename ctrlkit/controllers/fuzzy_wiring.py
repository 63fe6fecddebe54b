"""Connects a rule system's inputs and outputs to a search's signals and parameters."""

import math
from collections.abc import Collection, Mapping

from ctrlkit.core.controller import SIGNAL_NEEDS, Need, Values
from ctrlkit.core.errors import CtrlkitError, suggestion
from ctrlkit.core.parameters import Numeric, Parameter
from ctrlkit.core.state import BUILT_IN, SearchState
from ctrlkit.core.text_file import FileError, Remark
from ctrlkit.fuzzy.system import BEST_VALUE, VALUE, RuleSystem
from ctrlkit.fuzzy.terms import Variable, fold


def needs_of(system: RuleSystem) -> tuple[Need, ...]:
    """Return what the signals that the rules read depend on."""
    return tuple(SIGNAL_NEEDS[name] for name in map(fold, system.used_inputs) if name in SIGNAL_NEEDS)


def written_by(system: RuleSystem, parameter: str | None) -> tuple[str, ...]:
    """Return the parameters that a system writes, when `Fuzzy` is given `parameter`."""
    if not system.for_any_parameter:
        if parameter is not None:
            outputs = ", ".join(system.outputs)
            raise CtrlkitError(
                f"{system.source} names its own parameters ({outputs}). Leave out {parameter!r}."
            )
        return tuple(system.outputs)
    if not isinstance(parameter, str):
        raise CtrlkitError(f"{system.source} is meant for any one parameter. Name it, as in Fuzzy('mutpb').")
    return (parameter,)


def spelling(name: str, known: Collection[str]) -> str | None:
    """Return the known name that differs from `name` at most in letter case."""
    return name if name in known else next((each for each in known if fold(each) == fold(name)), None)


class Wiring:
    """Says which parameter each output writes, and reads each input. Names ignore letter case."""

    def __init__(
        self, system: RuleSystem, parameter: str | None, parameters: Mapping[str, Parameter]
    ) -> None:
        self.system = system
        self._parameters = parameters
        self._sources: dict[str, str] = {}
        names = written_by(system, parameter)
        self.targets = {
            output.name: self._numeric(output, name)
            for output, name in zip(system.outputs.values(), names, strict=True)
        }
        """Each output's parameter: its name and its range."""
        used = [system.inputs[name] for name in system.used_inputs]
        self.reserved = [each for each in used if fold(each.name) in (VALUE, BEST_VALUE)]
        self.observed = [each for each in used if each not in self.reserved]
        for variable in self.observed:
            if spelling(variable.name, parameters):
                self._sources[variable.name] = self._numeric(variable, variable.name)[0]
        folded = set(map(fold, system.used_inputs))
        self.learns = bool(system.bases) or BEST_VALUE in folded
        """Whether the rules draw on what earlier values of the parameter gained."""
        self.looks_back = self.learns or not folded.isdisjoint(("improvement", "success_rate"))
        """Whether the rules have nothing to go by until an epoch has passed."""

    def read(self, variable: Variable, state: SearchState, values: Values) -> float:
        """Return an input's raw value, or NaN if it has none this time."""
        if variable.name not in self._sources:
            known = [*BUILT_IN, *state.signals]
            name = spelling(variable.name, known)
            if name is None:
                hint = suggestion(variable.name, [*known, *self._parameters])
                raise self._error(
                    variable, f"The input {variable.name!r} is no signal and no parameter. {hint}"
                )
            self._sources[variable.name] = name
        name = self._sources[variable.name]
        value = (
            values[name]
            if name in self._parameters
            else state[name]
            if name in BUILT_IN
            else state.signals.get(name)
        )
        return math.nan if value is None else float(value)

    def _numeric(self, variable: Variable, name: str) -> tuple[str, Numeric]:
        spelled = spelling(name, self._parameters)
        if spelled is None:
            raise self._error(variable, f"Unknown parameter {name!r}. {suggestion(name, self._parameters)}")
        parameter = self._parameters[spelled]
        if not isinstance(parameter, Numeric):
            raise self._error(variable, f"{spelled!r} is a Choice. Fuzzy rules read and write numbers only.")
        return spelled, parameter

    def _error(self, variable: Variable, message: str) -> FileError:
        return FileError([Remark(self.system.source, *variable.place, message)])
