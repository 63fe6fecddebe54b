"""Reads the inputs and outputs of a rule file."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ctrlkit.core.yaml_file import Document
from ctrlkit.core.yaml_model import Place
from ctrlkit.fuzzy.inference import sample_positions
from ctrlkit.fuzzy.language import KEYWORDS
from ctrlkit.fuzzy.schema import Input, Output, Shape
from ctrlkit.fuzzy.system import STEP
from ctrlkit.fuzzy.terms import SHAPES, Term, Variable, evenly_spaced, fold

_LONGEST_NAME = 100
NAME = re.compile(r"[^\s(),]*[^\s(),.;]")


def entry(mapping: Any, key: str) -> Any:
    """Return what unvalidated data holds under a key in any letter case, or `None`."""
    found = (
        (value for name, value in mapping.items() if fold(name) == key) if isinstance(mapping, dict) else ()
    )
    return next(iter(found), None)


def locate(document: Document, place: Place) -> tuple[int, int]:
    """Return the line and column of a key or a list's item."""
    return document.remark(place, "", at_key=True)[1:3]


def read_variables(document: Document, data: Any, section: str) -> list[Variable]:
    """Return the `inputs` or `outputs`. One with errors is there too, so that rules can be checked."""
    entries = entry(data, section)
    if not isinstance(entries, dict):
        return []
    _check_names(document, {(section, name): name for name in entries})
    variables = []
    for name in entries:
        place = (section, name)
        content = document.attempt(Input, place) if section == "inputs" else document.attempt(Output, place)
        variable = _variable(document, place, content) if content else None
        if variable and isinstance(content, Output):
            variable = _as_output(document, place, variable, content, data)
        variables.append(variable or _names_only(name, entry(entries[name], "terms")))
    return variables


def _names_only(name: str, terms: Any) -> Variable:
    readable = isinstance(terms, list | dict) and all(isinstance(term, str) for term in terms)
    return Variable(name, 0, 1, tuple(Term(term, "constant", (0,)) for term in terms) if readable else ())


def _check_names(document: Document, names: dict[Place, str]) -> None:
    seen = set()
    for place, name in names.items():
        if len(name) > _LONGEST_NAME:
            message = f"A name has at most {_LONGEST_NAME} characters. Shorten it."
        elif not NAME.fullmatch(name):
            message = f"A rule cannot use the name {name!r}. Make it one word, such as 'very_low'."
        elif fold(name) in KEYWORDS:
            message = f"{name!r} is a word of the rule language. Choose another name."
        elif fold(name) in seen:
            message = f"Duplicate name {name!r} (names ignore letter case). Keep one of the two."
        else:
            seen.add(fold(name))
            continue
        document.report(place, message, at_key=True)


def _variable(document: Document, place: Place, content: Input | Output) -> Variable | None:
    low, high = content.range or (0.0, 1.0)
    if content.log and low <= 0:
        document.report((*place, "range"), "A log range lies above 0. Give one such as 'range: [0.001, 1]'.")
        return None
    normalize = content.normalize if isinstance(content, Input) else None
    variable = Variable(str(place[-1]), low, high, (), content.log, normalize, place=locate(document, place))
    places = _term_places(place, content)
    _check_names(document, places)
    if len(places) < (2 if isinstance(content.terms, list) else 1):
        document.report((*place, "terms"), "Give two or more terms, such as [low, medium, high].")
        return None
    shapes: list[tuple[str, tuple[float, ...]] | None]
    if isinstance(content.terms, list):
        shapes = [("triangle", corners) for corners in evenly_spaced(len(places), *variable.span)]
    else:
        pairs = zip(places, content.terms.values(), strict=True)
        shapes = [_shape(document, where, shape, content) for where, shape in pairs]
    named = zip(places.items(), shapes, strict=True)
    terms = tuple(Term(name, *shape, locate(document, where)) for (where, name), shape in named if shape)
    return replace(variable, terms=terms) if len(terms) == len(places) else None


def _term_places(place: Place, content: Input | Output) -> dict[Place, str]:
    listed = isinstance(content.terms, list)
    return {(*place, "terms", index if listed else name): name for index, name in enumerate(content.terms)}


def _shape(
    document: Document, place: Place, given: Shape, content: Input | Output
) -> tuple[str, tuple[float, ...]] | None:
    shape, written = next((shape, written) for shape, written in given if written is not None)
    numbers = np.ravel(written).tolist()
    if shape == "constant" and isinstance(content, Input):
        document.report(place, "Only an output's term can be a constant. Give a shape, such as a triangle.")
        return None
    if content.log:
        meanings = SHAPES.get(shape, ("position", "degree") * len(numbers))
        positions = {i for i in range(len(numbers)) if meanings[i] not in ("width", "slope", "degree")}
        if min(numbers[index] for index in positions) <= 0:
            document.report((*place, shape), "On a log range, a term's positions must be above 0.")
            return None
        numbers = [math.log10(number) if i in positions else number for i, number in enumerate(numbers)]
    return shape, tuple(numbers)


def _as_output(document: Document, place: Place, variable: Variable, content: Output, data: Any) -> Variable:
    is_step = fold(variable.name) == STEP
    mode = content.mode or ("add" if is_step else "set")
    if is_step and mode != "add":
        document.report((*place, "mode"), "The output 'step' is always added. Remove its mode.")
    elif mode != "set" and content.range is None:
        example = "[-0.1, 0.1]" if mode == "add" else "[0.5, 2]"
        document.report(place, f"An output that is to {mode} needs a range, such as {example}.", at_key=True)
    defuzzifier = content.defuzzifier or fold(str(entry(data, "defuzzifier") or "centroid")).strip()
    output = replace(variable, mode=mode, defuzzifier=defuzzifier)
    positions = None if is_tsk(data) else sample_positions(output)
    low, high = output.span
    for where, term in zip(_term_places(place, content), output.terms, strict=True):
        if term.shape == "constant" and positions is not None:
            document.report(
                where, "A constant needs TSK inference. Add 'inference: tsk' at the top of the file."
            )
        elif term.shape == "constant" and not low <= term.peak <= high:
            document.report(
                where, f"The constant lies outside the range of {output.name!r}. Widen the range."
            )
        elif positions is not None and not term.degree(positions).any():
            document.report(
                where, f"The term is too narrow, or outside the range of {output.name!r}. Widen one."
            )
    return output


def is_tsk(data: Any) -> bool:
    """Return whether a file asks for TSK inference."""
    return fold(str(entry(data, "inference"))).strip() == "tsk"
