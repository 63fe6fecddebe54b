"""Turns a parsed rule file into a rule system, and finds all its errors in one pass."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ctrlkit.core.yaml_file import Document
from ctrlkit.core.yaml_model import Place
from ctrlkit.core.yaml_tree import MOST_RULES, TOO_MANY_RULES
from ctrlkit.fuzzy.language import Conclusion, Is, Names, Operation, Rule, parse_rule
from ctrlkit.fuzzy.read_variables import entry, is_tsk, locate, read_variables
from ctrlkit.fuzzy.schema import RuleFile, Table
from ctrlkit.fuzzy.system import BEST_VALUE, STEP, VALUE, RuleSystem
from ctrlkit.fuzzy.terms import Variable, fold

_NO_RULE = (None, "-")


def read_system(document: Document) -> RuleSystem:
    """Return the system of a rule file, or raise all its errors."""
    if document.kind in ("control", "study") and entry(document.data(), "inputs") is None:
        document.report(
            (), f"This is a {document.kind} file. A rule file has 'inputs', 'outputs' and 'rules'."
        )
        document.raise_errors()
    data = document.data()
    lists = _rule_lists(document, data)
    content = document.attempt(RuleFile)
    inputs, outputs = read_variables(document, data, "inputs"), read_variables(document, data, "outputs")
    _check_reserved_names(document, inputs, outputs)
    reader = _Reader(document, Names("input", inputs), Names("output", outputs), is_tsk(data))
    rules = {place: list(reader.rules(place, items)) for place, items in lists.items()}
    bases: dict[str | None, list[Rule]] = {None: rules.get(("rules",), [])}
    if entry(data, "bases"):
        bases = _bases(document, inputs, rules)
    document.raise_errors()
    assert content is not None
    return RuleSystem(
        inputs,
        outputs,
        bases,
        inference=content.inference,
        tnorm=content.tnorm,
        text=document.text,
        source=document.source,
        path=document.path and document.path.absolute(),
    )


def _rule_lists(document: Document, data: Any) -> dict[Place, list[Any]]:
    rules, bases = entry(data, "rules"), entry(data, "bases")
    if rules is not None and bases is not None:
        document.report(("bases",), "A file has 'rules' or 'bases', not both. Remove one.", at_key=True)
    misspelt = any(fold(key) not in RuleFile.model_fields for key in data)
    if not rules and not bases and not misspelt:
        message = "There are no rules. Under 'rules:', write '- if INPUT is TERM then OUTPUT is TERM'."
        document.report(("rules",), message, at_key=True)
    found: dict[Place, Any] = {} if rules is None else {("rules",): rules}
    found |= {("bases", name): items for name, items in bases.items()} if isinstance(bases, dict) else {}
    lists = {place: items if isinstance(items, list) else [] for place, items in found.items()}
    count = 0
    for place, items in lists.items():
        for index, item in enumerate(items):
            count += _count(item)
            if count > MOST_RULES:
                document.report((*place, index), TOO_MANY_RULES)
                document.raise_errors()
    return lists


def _count(item: Any) -> int:
    table = entry(item, "table")
    rows = [row for row in table.values() if isinstance(row, list)] if isinstance(table, dict) else []
    return sum(cell not in _NO_RULE for row in rows for cell in row) or 1


def _check_reserved_names(document: Document, inputs: list[Variable], outputs: list[Variable]) -> None:
    steps = [output.name for output in outputs if fold(output.name) == STEP]
    if steps and len(outputs) > 1:
        message = (
            "'step' makes this a file for any parameter, which has no other output. Rename or remove one."
        )
        document.report(("outputs", steps[0]), message, at_key=True)
    for variable in inputs:
        if outputs and not steps and fold(variable.name) in (VALUE, BEST_VALUE):
            message = (
                f"The input {variable.name!r} goes with the output 'step'. Use the parameter's own name."
            )
            document.report(("inputs", variable.name), message, at_key=True)


def _bases(
    document: Document, inputs: list[Variable], rules: dict[Place, list[Rule]]
) -> dict[str | None, list[Rule]]:
    index = next((index for index, variable in enumerate(inputs) if fold(variable.name) == VALUE), None)
    if index is None:
        document.report(
            ("bases",), "Bases are named after the terms of the input 'value'. Add it.", at_key=True
        )
        return {}
    found: dict[int, list[Rule]] = {}
    names = Names("input", inputs)
    for place in (place for place in rules if place[0] == "bases"):
        report = partial(document.report, place, at_key=True)
        term = names.term(index, str(place[1]), report)
        if term in found:
            report(f"Duplicate base {place[1]!r} (names ignore letter case). Keep one of the two.")
        elif term is not None:
            found[term] = rules[place]
    terms = inputs[index].terms
    if missing := [term.name for position, term in enumerate(terms) if position not in found]:
        message = f"Each term of 'value' needs a base. Add one for {', '.join(missing)}."
        document.report(("bases",), message, at_key=True)
    return {terms[position].name: found[position] for position in sorted(found)}


class _Reader:
    def __init__(self, document: Document, inputs: Names, outputs: Names, tsk: bool) -> None:
        self.document, self.inputs, self.outputs, self.tsk = document, inputs, outputs, tsk

    def rules(self, place: Place, items: list[Any]) -> Iterator[Rule]:
        for index, item in enumerate(items):
            if isinstance(item, dict):
                yield from self.table((*place, index))
            elif not isinstance(item, list) and (rule := self.sentence((*place, index), str(item or ""))):
                yield rule

    def sentence(self, place: Place, text: str) -> Rule | None:
        def report(message: str, offset: int) -> None:
            self.document.report(place, message, offset=offset)

        rule = parse_rule(text, locate(self.document, place), self.inputs, self.outputs, report)
        if rule and self.tsk and any(conclusion.hedges for conclusion in rule.conclusions):
            report(
                "Under TSK an output's term is a number. Remove 'not', 'very' or 'somewhat' from it.",
                0,
            )
        return rule

    def table(self, place: Place) -> Iterator[Rule]:
        table = self.document.attempt(Table, place)
        if table is None:
            return
        rows = self.inputs.variable(table.rows, partial(self.document.report, (*place, "rows")))
        columns = self.inputs.variable(table.columns, partial(self.document.report, (*place, "columns")))
        output = self.outputs.variable(table.output, partial(self.document.report, (*place, "output")))
        headings = [] if columns is None else [term.name for term in self.inputs.variables[columns].terms]
        for name, cells in table.table.items():
            where = (*place, "table", name)
            row = self.inputs.term(rows, name, partial(self.document.report, where, at_key=True))
            if headings and len(cells) != len(headings):
                message = f"This row needs a cell for each term of {table.columns!r}: {', '.join(headings)}."
                self.document.report(where, f"{message} Write - for no rule.")
                continue
            for column, cell in enumerate(cells):
                if cell in _NO_RULE:
                    continue
                term = self.outputs.term(output, cell, partial(self.document.report, (*where, column)))
                if (
                    rows is None
                    or row is None
                    or columns is None
                    or not headings
                    or output is None
                    or term is None
                ):
                    continue
                text = f"if {table.rows} is {name} and {table.columns} is {headings[column]}"
                text += f" then {table.output} is {cell}"
                condition = Operation("and", (Is(rows, row), Is(columns, column)))
                yield Rule(
                    text,
                    condition,
                    (Conclusion(output, term),),
                    place=locate(self.document, (*where, column)),
                )
