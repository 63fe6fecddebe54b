"""Reads a control file: ranges under `parameters:`, and controllers under `controllers:`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from ctrlkit.controllers.building import Builder
from ctrlkit.controllers.entries import Entry, RangeEntry
from ctrlkit.controllers.options import matching
from ctrlkit.core.checks import is_number
from ctrlkit.core.parameters import Choice, Real, Role, label
from ctrlkit.core.yaml_file import Document
from ctrlkit.core.yaml_model import FileModel, Number

_Word = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)


class Range(FileModel):
    """What to change in one of the host's parameters. The rest stays as the host declared it."""

    low: Number | None = None
    high: Number | None = None
    log: bool | None = Field(None, description="Whether controllers move it by factors")
    role: Annotated[Role | None, _Word] = Field(None, description="What auto takes it for; null for nothing")
    options: list[Any] | None = Field(
        None, min_length=1, description="Names, numbers, or operators as {use: NAME, KEYWORD: VALUE}"
    )
    init: Any = Field(None, description="The starting value")

    @field_validator("options")
    @classmethod
    def _check_options(cls, options: list[Any] | None) -> list[Any] | None:
        for position, option in enumerate(options or []):
            named = isinstance(option, dict) and isinstance(option.get("use"), str)
            if not (named or isinstance(option, str | bool) or (is_number(option) and abs(option) < 1e308)):
                raise ValueError(
                    f"Option {position + 1} must be a name, a number "
                    "or a mapping such as {use: cxUniform, indpb: 0.5}."
                )
        return options

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if not self.fields():
            raise ValueError("Give at least one of low, high, log, role, options and init.")
        if self.options is not None:
            if stray := self.fields().keys() - {"options", "init"}:
                raise ValueError(f"Options have no {min(stray)}. Give either options or a range.")
            Choice(self.options, init=matching(self.options, self.init))
        elif self.low is not None and self.high is not None:
            Real(self.low, self.high, init=self.init, log=bool(self.log))
        elif self.log and self.low is not None and self.low <= 0:
            raise ValueError(f"A log range must start above 0, not at {label(self.low)}.")
        return self

    def fields(self) -> dict[str, Any]:
        """Return what the file gives. Only a role can be given as nothing."""
        return {
            name: value
            for name, value in self
            if value is not None or (name == "role" and name in self.model_fields_set)
        }


class ControlFile(FileModel):
    """Composes controllers, and gives ranges and options to the parameters that they write."""

    version: Literal[1] = 1
    parameters: dict[str, Any] | None = None
    controllers: list[Any] | None = None


def read_control(document: Document) -> list[Entry]:
    """Return a control file's entries, or raise all its errors at once."""
    content = document.validate(ControlFile)
    entries: list[Entry] = []
    for name in content.parameters or {}:
        place = ("parameters", name)
        if given := document.attempt(Range, place):
            where = document.remark(place, "", at_key=True)
            entries.append(RangeEntry(document.source, parameter=name, fields=given.fields(), where=where))
    if content.controllers:
        entries += Builder(document).entries(("controllers",))
    elif not content.parameters:
        document.report(
            (),
            "The file has no controllers. Add lines such as 'controllers: [{use: fuzzy, parameter: mutpb}]'.",
        )
    document.raise_errors()
    return entries
