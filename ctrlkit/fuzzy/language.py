"""The rule language.

rule       = "if" condition "then" conclusion {("and" | ",") conclusion} ["with" ["weight"] NUMBER]
condition  = all-of {"or" all-of}
all-of     = factor {"and" factor}
factor     = hedge factor | "(" condition ")" | INPUT "is" {hedge} TERM
conclusion = OUTPUT "is" {hedge} TERM
hedge      = "not" | "very" | "somewhat"
"""

import re
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ctrlkit.core.errors import suggestion
from ctrlkit.fuzzy.terms import Variable, fold

HEDGES = ("not", "very", "somewhat")
KEYWORDS = frozenset(("if", "then", "is", "and", "or", "with", *HEDGES))
MOST_LEVELS = 32

_WORD = re.compile(r"[(),]|[^\s(),]+")
_NOT_NAMES = KEYWORDS | {"(", ")", ",", ""}


class Is(NamedTuple):
    """`input is term`, by their positions."""

    input: int
    term: int


class Operation(NamedTuple):
    """`and`, `or` or a hedge."""

    operator: str
    operands: tuple["Condition", ...]


Condition = Is | Operation


class Conclusion(NamedTuple):
    """`output is term`, by their positions. The hedge next to the term comes first."""

    output: int
    term: int
    hedges: tuple[str, ...] = ()


@dataclass(frozen=True)
class Rule:
    """One rule, as written and as understood."""

    text: str
    condition: Condition
    conclusions: tuple[Conclusion, ...]
    weight: float = 1.0
    place: tuple[int, int] = (1, 1)


class Names:
    """Finds the inputs or the outputs by name. A variable that could not be read has no terms."""

    def __init__(self, kind: str, variables: Sequence[Variable]) -> None:
        self.kind = kind
        self.variables = variables
        self._index = {fold(variable.name): index for index, variable in enumerate(variables)}

    def variable(self, name: str, report: Callable[[str], None]) -> int | None:
        """Return a variable's position, or report that there is none."""
        index = self._index.get(fold(name))
        if index is None and self.variables:
            known = suggestion(name, (variable.name for variable in self.variables))
            report(f"Unknown {self.kind} {reprlib.repr(name)}. {known}")
        return index

    def term(self, index: int | None, name: str, report: Callable[[str], None]) -> int | None:
        """Return the position of a variable's term, or report that there is none."""
        if index is None:
            return None
        variable = self.variables[index]
        term = variable.term_index.get(fold(name))
        if term is None and variable.terms:
            known = suggestion(name, (term.name for term in variable.terms))
            report(f"Unknown term {reprlib.repr(name)} of {variable.name!r}. {known}")
        return term


def parse_rule(
    text: str, place: tuple[int, int], inputs: Names, outputs: Names, report: Callable[[str, int], None]
) -> Rule | None:
    """Return the rule, or `None` after reporting each mistake with its offset in the text."""
    parser = _Parser(text, inputs, outputs, report)
    try:
        condition, conclusions, weight = parser.rule()
    except _UnreadableError:
        return None
    return Rule(" ".join(text.split()), condition, conclusions, weight, place) if parser.sound else None


def statements(condition: Condition) -> list[Is]:
    """Return every `input is term` of a condition."""
    if isinstance(condition, Is):
        return [condition]
    return [statement for operand in condition.operands for statement in statements(operand)]


class _UnreadableError(Exception):
    """The rest of the rule cannot be understood."""


class _Parser:
    def __init__(self, text: str, inputs: Names, outputs: Names, report: Callable[[str, int], None]) -> None:
        # A rule is a sentence, and may end like one.
        self.text = text.rstrip().removesuffix(".").removesuffix(";")
        self.inputs, self.outputs, self.report = inputs, outputs, report
        self.matches = _WORD.finditer(self.text)
        self.sound = True
        self.written = self.word = ""
        self.offset = 0
        self.advance()

    def advance(self) -> None:
        match = next(self.matches, None)
        self.written, self.offset = (match[0], match.start()) if match else ("", len(self.text))
        self.word = fold(self.written)

    def accept(self, word: str) -> bool:
        if self.word != word:
            return False
        self.advance()
        return True

    def mistake(self, message: str) -> None:
        self.sound = False
        self.report(message, self.offset)

    def unexpected(self, expected: str, remedy: str = "") -> _UnreadableError:
        found = f"found {reprlib.repr(self.written)}" if self.written else "the rule ends"
        remedy = remedy or "A rule reads 'if INPUT is TERM then OUTPUT is TERM'."
        self.mistake(f"Expected {expected}, but {found}. {remedy}")
        return _UnreadableError()

    def expect(self, word: str, expected: str) -> None:
        if not self.accept(word):
            raise self.unexpected(expected)

    def rule(self) -> tuple[Condition, tuple[Conclusion, ...], float]:
        self.expect("if", "'if'")
        condition = self.joined("or", 0)
        self.accept(",")
        self.expect("then", "'and', 'or' or 'then'")
        conclusions = [self.conclusion()]
        while self.accept(",") | self.accept("and") and self.word != "with":
            conclusions.append(self.conclusion())
        weight = self.weight() if self.accept("with") else 1.0
        if self.word:
            remedy = (
                "Each rule needs its own line, which starts with '- '." if self.word in ("if", "-") else ""
            )
            raise self.unexpected("'and', 'with weight' or the end of the rule", remedy)
        return condition, tuple(conclusions), weight

    def joined(self, operator: str, level: int) -> Condition:
        operands = []
        while True:
            operands.append(self.joined("and", level) if operator == "or" else self.factor(level))
            if not self.accept(operator):
                return operands[0] if len(operands) == 1 else Operation(operator, tuple(operands))

    def factor(self, level: int) -> Condition:
        hedges = self.hedges(level)
        level += len(hedges)
        condition: Condition
        if self.word == "(":
            self.check_level(level + 1)
            self.advance()
            condition = self.joined("or", level + 1)
            self.expect(")", "'and', 'or' or ')'")
        else:
            variable, term, inner = self.statement(self.inputs, level)
            condition, hedges = Is(variable, term), inner + hedges
        for hedge in hedges:
            condition = Operation(hedge, (condition,))
        return condition

    def conclusion(self) -> Conclusion:
        return Conclusion(*self.statement(self.outputs, 0))

    def statement(self, names: Names, level: int) -> tuple[int, int, tuple[str, ...]]:
        if self.word in _NOT_NAMES:
            raise self.unexpected(f"the name of an {names.kind}")
        variable = names.variable(self.written, self.mistake)
        self.advance()
        self.expect("is", "'is'")
        hedges = self.hedges(level)
        if self.word in _NOT_NAMES:
            raise self.unexpected("the name of a term")
        term = names.term(variable, self.written, self.mistake)
        self.advance()
        self.sound &= term is not None
        return variable or 0, term or 0, hedges

    def hedges(self, level: int) -> tuple[str, ...]:
        hedges: tuple[str, ...] = ()
        while self.word in HEDGES:
            hedges = (self.word, *hedges)
            self.check_level(level + len(hedges))
            self.advance()
        return hedges

    def check_level(self, level: int) -> None:
        if level > MOST_LEVELS:
            self.mistake(f"The nesting passes the limit of {MOST_LEVELS} levels. Split the rule.")
            raise _UnreadableError

    def weight(self) -> float:
        self.accept("weight")
        if comma := re.match(r"[0-9]{1,20},[0-9]{1,20}", self.text[self.offset :]):
            fixed = comma[0].replace(",", ".")
            self.mistake(f"{comma[0]!r} looks like a number with a decimal comma. Write {fixed}.")
            raise _UnreadableError
        try:
            weight = float(self.written)
        except ValueError:
            raise self.unexpected("a weight", "Write, for example, 'with weight 0.5'.") from None
        if not 0 <= weight <= 1:
            self.mistake(f"A weight lies between 0 and 1, and {weight:g} does not.")
        self.advance()
        return weight
