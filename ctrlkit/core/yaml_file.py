"""The one reader for rule, control and study files.

    class ControlFile(FileModel):                     # from ctrlkit.core.yaml_model
        version: int = 1
        controllers: list[Entry]

    document = read_document("mine.yaml")             # or parse_document(text, "mine.yaml")
    if document.kind == "control":                    # a rule file goes to ctrlkit.fuzzy.loading.load_rules
        content = document.validate(ControlFile)      # raises FileError, with every error at once
        document.report(("controllers", 0, "use"), "Unknown controller ...")   # errors of one's own ...
        document.raise_errors()                       # ... are collected, and raised together

A place is the path of keys and indices to a value. Keys are always text. A scalar that reads as a number
is one, quoted or not, except where the model asks for a `str`: there it is the text as written.
This module loads ruamel and pydantic, so import it where it is used.
"""

from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ValidationError

from ctrlkit.core.text_file import MOST_BYTES, TOO_LARGE, FileError, Remark, read_text
from ctrlkit.core.yaml_model import Place, explain_errors
from ctrlkit.core.yaml_tree import MOST_ERRORS, Node, build_tree, clean, place_of

VERSION = 1

Kind = Literal["rules", "control", "study"]
Model = TypeVar("Model", bound=BaseModel)

# A study may have `controllers` too, so its own keys are looked for first.
_TELLING_KEYS: dict[Kind, tuple[str, ...]] = {
    "study": ("problems", "optimizers"),
    "control": ("controllers", "parameters"),
    "rules": ("inputs", "outputs", "rules", "bases"),
}


class Document:
    """A parsed file, and the errors found in it so far."""

    def __init__(self, text: str, source: str, path: Path | None = None) -> None:
        if len(text) > MOST_BYTES:
            raise FileError([Remark(source, 1, 1, TOO_LARGE)])
        self.source = source
        self.path = path
        self.text = clean(text)
        self._root, self._errors = build_tree(self.text, source)
        if self._root.keys is None:
            cause = "The file is empty" if self._root.value is None else "The file has no keys"
            self.report((), f"{cause}. It should consist of lines such as 'version: 1'.")
            self.raise_errors()
        self._check_version()

    @property
    def kind(self) -> Kind | None:
        """What the top-level keys say that the file is, even misspelt; `None` if they do not tell."""
        keys = [key.casefold() for key in self._root.value][:MOST_ERRORS]
        for cutoff in (1.0, 0.75):
            for kind, telling in _TELLING_KEYS.items():
                if any(get_close_matches(key, telling, cutoff=cutoff) for key in keys):
                    return kind
        return None

    def data(self, place: Place = ()) -> Any:
        """Return a fresh, unvalidated copy of what stands at a place, as dicts, lists and scalars."""
        return _plain(self._find(place)[0], set())

    def validate(self, model: type[Model], place: Place = ()) -> Model:
        """Return what stands at a place as a model, or raise every error known so far."""
        content = self.attempt(model, place)
        self.raise_errors()
        assert content is not None
        return content

    def attempt(self, model: type[Model], place: Place = ()) -> Model | None:
        """Like `validate`, but collect the errors and return `None`, so that checking can go on."""
        node = self._find(place)[0]
        as_text: set[int] = set()
        while True:
            data = _plain(node, as_text)
            known_keys: dict[int, list[str]] = {}
            try:
                return model.model_validate(data, context=known_keys)
            except ValidationError as error:
                errors = error.errors(include_url=False)
            wanted = (self._find((*place, *e["loc"]))[0] for e in errors if e["type"] == "string_type")
            scalars = {id(scalar) for scalar in wanted if scalar.text}
            if scalars <= as_text:
                break
            as_text |= scalars
        for where, message, at_key in explain_errors(errors, data, known_keys):
            self.report((*place, *where), message, at_key=at_key)
        return None

    def remark(self, place: Place, message: str, *, at_key: bool = False, offset: int = 0) -> Remark:
        """Locate a message at a value, at its key, or `offset` characters into its text."""
        node, key = self._find(place)
        if key is not None and (at_key or (node.value is None and not node.text)):
            return Remark(self.source, key.line, key.column, message)
        line, column = self._within(node, offset) if offset else (node.line, node.column)
        return Remark(self.source, line, column, message)

    def report(self, place: Place, message: str, *, at_key: bool = False, offset: int = 0) -> None:
        """Collect an error for `raise_errors`. Past a hundred, more would not help, and they are raised."""
        if len(self._errors) >= MOST_ERRORS:
            message = f"Stopped after {MOST_ERRORS} errors. Correct them, and check again."
        self._errors.append(self.remark(place, message, at_key=at_key, offset=offset))
        if len(self._errors) > MOST_ERRORS:
            self.raise_errors()

    def raise_errors(self) -> None:
        """Raise one `FileError` with all the errors collected, if there are any."""
        if self._errors:
            raise FileError(self._errors)

    def _check_version(self) -> None:
        node, key = self._find(("version",))
        if key is None or (node.value == VERSION and node.value is not True):
            return
        if isinstance(node.value, int | float) and node.value > VERSION:
            message = f"This file is of version {node.text}, and this ctrlkit reads version {VERSION}."
            # Nothing else is reported: it may well be right in that version.
            raise FileError([self.remark(("version",), f"{message} Upgrade ctrlkit.")])
        self.report(("version",), f"Unknown version {node.text[:40]!r}. Write 'version: {VERSION}'.")
        node.value = VERSION

    def _find(self, place: Place) -> tuple[Node, Node | None]:
        """Return the node at a place and its key. A step that the file does not have is passed over."""
        node, key = self._root, None
        for step in place:
            if node.keys is not None:
                name = (
                    step if step in node.keys else next((k for k in node.keys if k.casefold() == step), None)
                )
                if isinstance(name, str):
                    node, key = node.value[name], node.keys[name]
            elif isinstance(node.value, list) and isinstance(step, int) and step < len(node.value):
                node, key = node.value[step], None
        return node, key

    def _within(self, node: Node, offset: int) -> tuple[int, int]:
        # Quotes and folded lines change only the spaces between words, so the other characters are counted.
        written = self.text[node.start : node.end]
        index = written.find("\n") + 1 if written.startswith(("|", ">")) else 0
        index = max(index, written.find(node.text.lstrip()[:1], index))
        to_pass = len("".join(node.text[:offset].split()))
        while index < len(written) and (to_pass or written[index].isspace()):
            to_pass -= not written[index].isspace()
            index += 1
        return place_of(self.text, node.start + index)


def read_document(path: str | PathLike[str]) -> Document:
    """Read a file. What stops the reading is raised at once; other errors wait for `validate`."""
    return Document(read_text(Path(path)), str(path), Path(path))


def parse_document(text: str, source: str = "<text>") -> Document:
    """Read a text as a file called `source`."""
    return Document(text, source)


def _plain(node: Node, as_text: set[int]) -> Any:
    if isinstance(node.value, dict):
        return {key: _plain(child, as_text) for key, child in node.value.items()}
    if isinstance(node.value, list):
        return [_plain(child, as_text) for child in node.value]
    return node.text if id(node) in as_text else node.value
