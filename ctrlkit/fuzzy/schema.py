"""The keys of a rule file: what validates it, and what its JSON Schema is made from."""

import json
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from ctrlkit.core.yaml_model import FileModel, Number
from ctrlkit.fuzzy.terms import SHAPES, fold

_LARGEST = 1e100


def _moderate(number: float) -> float:
    if number and not 1 / _LARGEST <= abs(number) <= _LARGEST:
        raise ValueError(f"{number:g} is too extreme to compute with. Keep between 1e-100 and 1e100 in size.")
    return number


def _check_count(numbers: list[float], kind: str, meanings: tuple[str, ...]) -> None:
    if len(numbers) != len(meanings):
        hint = " If one has a decimal comma, write it with a point." if len(numbers) > len(meanings) else ""
        raise ValueError(
            f"A {kind} takes {len(meanings)} numbers, [{', '.join(meanings)}], not {len(numbers)}.{hint}"
        )


_Word = BeforeValidator(lambda value: fold(value).strip() if isinstance(value, str) else value)
_Number = Annotated[Number, AfterValidator(_moderate)]
_Defuzzifier = Annotated[Literal["centroid", "bisector", "mom", "som", "lom"], _Word]


def _numbers(meanings: tuple[str, ...]) -> Any:
    size: dict[str, Any] = {"minItems": len(meanings), "maxItems": len(meanings)}
    return Field(None, description=f"[{', '.join(meanings)}]", json_schema_extra=size)


class Shape(FileModel):
    """A term's shape. Give exactly one."""

    triangle: list[_Number] | None = _numbers(SHAPES["triangle"])
    trapezoid: list[_Number] | None = _numbers(SHAPES["trapezoid"])
    gaussian: list[_Number] | None = _numbers(SHAPES["gaussian"])
    bell: list[_Number] | None = _numbers(SHAPES["bell"])
    sigmoid: list[_Number] | None = _numbers(SHAPES["sigmoid"])
    points: list[list[Number]] | None = Field(None, description="[[position, degree], ...], joined by lines")
    constant: _Number | None = Field(None, description="An output's value under TSK inference")

    @model_validator(mode="before")
    @classmethod
    def _check_named(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            raise ValueError("Name the term's shape: {triangle: [0, 0.5, 1]}, or under TSK {constant: 0.5}.")
        return data

    @field_validator(*SHAPES)
    @classmethod
    def _check_numbers(cls, numbers: list[float] | None, info: ValidationInfo) -> list[float] | None:
        if numbers is None:
            return None
        shape = str(info.field_name)
        _check_count(numbers, shape, SHAPES[shape])
        if shape in ("triangle", "trapezoid") and numbers != sorted(numbers):
            raise ValueError(f"A {shape}'s numbers go from left to right. Put them in rising order.")
        for meaning, number in zip(SHAPES[shape], numbers, strict=True):
            if shape == "sigmoid" and meaning == "slope":
                if number == 0:
                    raise ValueError("A sigmoid's slope is above 0 to rise or below 0 to fall, but not 0.")
            elif meaning in ("width", "slope") and number <= 0:
                raise ValueError(f"A {shape}'s {meaning} must be above 0: [{', '.join(SHAPES[shape])}].")
        return numbers

    @field_validator("points")
    @classmethod
    def _check_points(cls, points: list[list[float]] | None) -> list[list[float]] | None:
        for point in points or []:
            _check_count(point, "point", ("position", "degree"))
            _moderate(point[0])
            if not 0 <= point[1] <= 1:
                raise ValueError(f"A degree lies between 0 and 1, and {point[1]:g} does not.")
        if points is not None and (len(points) < 2 or any(a[0] >= b[0] for a, b in pairwise(points))):
            raise ValueError("Give two or more points, from left to right.")
        return points

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError("A term has exactly one shape, such as {triangle: [0, 0.5, 1]}.")
        return self


class _Variable(FileModel):
    range: list[_Number] | None = _numbers(("low", "high"))
    log: bool = Field(False, description="Whether the range is logarithmic")
    terms: list[str] | dict[str, Shape] = Field(
        description="Names of evenly spaced triangles, from low to high; or each name with its shape"
    )

    @field_validator("range")
    @classmethod
    def _check_range(cls, ends: list[float] | None) -> list[float] | None:
        if ends is not None:
            _check_count(ends, "range", ("low", "high"))
            if ends[1] - ends[0] <= 1e-9 * max(map(abs, ends)):
                raise ValueError("The range is empty or reversed. Write [low, high], with low below high.")
        return ends


class Input(_Variable):
    """A signal, a parameter or a signal of one's own. It is clipped to its range, 0..1 unless given."""

    normalize: Annotated[Literal["recent-max"] | None, _Word] = Field(
        None, description="Divide by the largest value of the last epochs"
    )


class Output(_Variable):
    """A parameter, or `step` for any parameter."""

    mode: Annotated[Literal["set", "add", "multiply"] | None, _Word] = Field(
        None, description="What the result does to the parameter: set it, unless given"
    )
    defuzzifier: _Defuzzifier | None = Field(None, description="In place of the file's")


class Table(FileModel):
    """A grid of rules over two inputs."""

    rows: str = Field(description="The input whose terms name the rows")
    columns: str = Field(description="The input whose terms, in their order, are the columns")
    output: str
    table: dict[str, list[str | None]] = Field(description="Each row's output terms; - for no rule")

    @model_validator(mode="before")
    @classmethod
    def _check_meant(cls, data: Any) -> Any:
        if isinstance(data, dict) and not any(key.casefold() in cls.model_fields for key in data):
            raise ValueError("A rule is a sentence without colons: 'if INPUT is TERM then OUTPUT is TERM'.")
        return data


class RuleFile(FileModel):
    """Fuzzy rules that control an evolutionary algorithm's parameters."""

    version: Literal[1] = 1
    inference: Annotated[Literal["mamdani", "tsk"], _Word] = "mamdani"
    tnorm: Annotated[Literal["min", "product", "lukasiewicz"], _Word] = Field(
        "min", description="The meaning of 'and'; 'or' is its dual"
    )
    defuzzifier: _Defuzzifier = "centroid"
    inputs: dict[str, Input] = Field(min_length=1)
    outputs: dict[str, Output] = Field(min_length=1)
    rules: list[str | Table] | None = Field(None, description="if INPUT is TERM then OUTPUT is TERM")
    bases: dict[str, list[str | Table]] | None = Field(
        None, description="In place of rules: a list of rules for each term of the input 'value'"
    )


def json_schema() -> str:
    """Return the text of rules/rules.schema.json."""
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **RuleFile.model_json_schema()}
    return json.dumps(schema, indent=2) + "\n"


if __name__ == "__main__":
    print(json_schema(), end="")
