"""A loaded rule file."""

import math
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ctrlkit.core.errors import CtrlkitError, unknown
from ctrlkit.core.text_file import Remark
from ctrlkit.fuzzy.inference import Base
from ctrlkit.fuzzy.language import Rule, statements
from ctrlkit.fuzzy.terms import Array, Fuzzifier, Variable, fold

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The names that a file for any parameter uses in place of the parameter's own.
VALUE, BEST_VALUE, STEP = "value", "best_value", "step"


class Firing(NamedTuple):
    """How strongly the rule on a line fired."""

    line: int
    rule: str
    strength: float


class Explanation(NamedTuple):
    """One inference, step by step: each input's terms, each rule (the strongest first), and the result."""

    degrees: dict[str, dict[str, float]]
    rules: list[Firing]
    outputs: dict[str, float | None]


class RuleSystem:
    """Inputs, outputs and rules. It never changes, and comes from `load_rules` or `from_skfuzzy`."""

    def __init__(
        self,
        inputs: Sequence[Variable],
        outputs: Sequence[Variable],
        bases: Mapping[str | None, Sequence[Rule]],
        *,
        inference: str,
        tnorm: str,
        text: str,
        source: str,
        path: Path | None,
    ) -> None:
        self.inputs = {variable.name: variable for variable in inputs}
        self.outputs = {variable.name: variable for variable in outputs}
        self.inference, self.tnorm = inference, tnorm
        self.text, self.source, self.path = text, source, path
        self.fuzzifier = Fuzzifier(inputs)
        self.compiled = {
            name: Base(rules, outputs, self.fuzzifier, inference, tnorm) for name, rules in bases.items()
        }
        read = {
            each.input for rules in bases.values() for rule in rules for each in statements(rule.condition)
        }
        self.used_inputs = tuple(inputs[index].name for index in sorted(read))
        self._outputs = tuple(outputs)
        self._inputs = {fold(variable.name): (index, variable) for index, variable in enumerate(inputs)}
        self._unset = [math.nan if index in read else each.span[0] for index, each in enumerate(inputs)]
        self._bases = {name and fold(name): base for name, base in self.compiled.items()}

    def __repr__(self) -> str:
        return f"<RuleSystem {self.source}: {', '.join(self.inputs)} -> {', '.join(self.outputs)}>"

    def __deepcopy__(self, memo: dict[int, Any]) -> "RuleSystem":
        return self

    @property
    def for_any_parameter(self) -> bool:
        """Whether the output is `step`, so that the file names no parameter of its own."""
        return fold(self._outputs[0].name) == STEP

    @property
    def bases(self) -> tuple[str, ...]:
        """The names of the bases, in the order of the terms of `value`; none in a file with `rules`."""
        return tuple(name for name in self.compiled if name is not None)

    def infer(self, inputs: Mapping[str, float], base: str | None = None) -> dict[str, float | None]:
        """Return each output's value, or `None` where no rule for it fires. Inputs are clipped."""
        return self.run(inputs, base)[0]

    def explain(self, inputs: Mapping[str, float], base: str | None = None) -> Explanation:
        """Infer, and say how far each term holds and how strongly each rule fires."""
        outputs, strengths = self.run(inputs, base)
        degrees = {
            variable.name: {term.name: round(float(term.degree(position)), 12) for term in variable.terms}
            for variable, position in zip(self.inputs.values(), self._positions(inputs), strict=True)
            if variable.name in self.used_inputs
        }
        rules = zip(self.base(base).rules, strengths.tolist(), strict=True)
        firings = [Firing(rule.place[0], rule.text, strength) for rule, strength in rules]
        return Explanation(degrees, sorted(firings, key=lambda firing: -firing.strength), outputs)

    def check(self) -> list[Remark]:
        """Return warnings about what is allowed, but is probably not meant."""
        from ctrlkit.fuzzy.checks import find_warnings

        return find_warnings(self)

    def plot(self, inputs: Mapping[str, float] | None = None, base: str | None = None) -> "Figure":
        """Draw the terms, and each output over the first two inputs that `inputs` does not hold fixed."""
        from ctrlkit.fuzzy.plot import plot_system

        return plot_system(self, inputs or {}, base)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the file as UTF-8, with its comments and layout."""
        try:
            Path(path).write_text(self.text, encoding="utf-8")
        except OSError as error:
            raise CtrlkitError(f"Cannot write {path}: {error.strerror}. Check the path.") from None

    def to_skfuzzy(self, base: str | None = None) -> Any:
        """Return the rules as a `skfuzzy.control.ControlSystem`."""
        from ctrlkit.fuzzy.exchange import to_skfuzzy

        return to_skfuzzy(self, base)

    def run(self, inputs: Mapping[str, float], base: str | None) -> tuple[dict[str, float | None], Array]:
        """Return the outputs, and the strength of each rule of the base."""
        compiled = self.base(base)
        strengths = compiled.conditions.strengths(self.fuzzifier(np.array(self._positions(inputs))))
        outputs: dict[str, float | None] = dict.fromkeys(self.outputs)
        for index, defuzzify in compiled.defuzzifiers.items():
            if (position := defuzzify(strengths)) is not None:
                output = self._outputs[index]
                outputs[output.name] = min(max(output.from_axis(position), output.low), output.high)
        return outputs, strengths

    def base(self, name: str | None) -> Base:
        """Return a base by its name; `None` is the only one of a file with `rules`."""
        base = self._bases.get(None if name is None else fold(str(name)))
        if base is not None:
            return base
        if not self.bases:
            raise CtrlkitError(f"{self.source} has no bases. Leave out the base {name!r}.")
        if name is None:
            choice = ", ".join(self.bases)
            raise CtrlkitError(f"{self.source} has bases. Name one with --base or base=, from: {choice}.")
        raise unknown("base", name, self.bases)

    def input(self, name: str) -> tuple[int, Variable]:
        """Return an input and its position by its name."""
        found = self._inputs.get(fold(str(name)))
        if found is None:
            raise unknown("input", name, self.inputs)
        return found

    def _positions(self, inputs: Mapping[str, float]) -> list[float]:
        positions = self._unset.copy()
        for name, value in inputs.items():
            index, variable = self.input(name)
            try:
                positions[index] = variable.to_axis(float(value))
            except (TypeError, ValueError, OverflowError):
                raise CtrlkitError(f"The input {name!r} must be a number, not {value!r}.") from None
        if math.isnan(sum(positions)):
            missing = [
                name for name, position in zip(self.inputs, positions, strict=True) if math.isnan(position)
            ]
            raise CtrlkitError(f"No number was given for {', '.join(missing)}. Give one for every input.")
        return positions
