"""`ctrlkit rules`: start, check, evaluate and plot a rule file."""

import json
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.text_file import FileError, Remark
from ctrlkit.fuzzy.loading import load_rules
from ctrlkit.fuzzy.starter import write_starter
from ctrlkit.fuzzy.system import Explanation
from ctrlkit.fuzzy.terms import fold

command = typer.Typer(help="Start, check, evaluate or plot a rule file.", no_args_is_help=True)

File = Annotated[str, typer.Argument(metavar="FILE", help="A rule file, or a shipped one's name: fuzzy-a.")]
Inputs = Annotated[list[str] | None, typer.Argument(metavar="NAME=VALUE...", help="Values of the inputs.")]
BaseName = Annotated[str | None, typer.Option("--base", help="The base, in a file that has bases.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@command.command()
def new(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write: mine.yaml.")],
    shipped: Annotated[str | None, typer.Option("--from", help="Copy this shipped rule file.")] = None,
) -> None:
    """Write a commented rule file that works."""
    write_starter(file, shipped)
    name = shlex.quote(str(file))
    print(f"Wrote {file}. Edit it, then:")
    print(f"  ctrlkit rules check {name}\n  ctrlkit wrap --control {name} my_ga.py")


@command.command()
def check(file: File, as_json: AsJson = False) -> None:
    """Report every error; if there is none, warn of gaps, contradictions and unused terms."""
    try:
        system = load_rules(file)
    except FileError as error:
        if as_json:
            _print_remarks(errors=error.remarks)
        raise
    warnings = system.check()
    if as_json:
        _print_remarks(warnings=warnings)
        return
    for warning in warnings:
        print(warning._replace(message=f"Warning: {warning.message}"))
    rules = sum(len(base.rules) for base in system.compiled.values())
    print(f"{system.source}: {_counted(rules, 'rule')}, no errors, {_counted(len(warnings), 'warning')}.")


@command.command("eval")
def evaluate(
    file: File,
    inputs: Inputs = None,
    base: BaseName = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show which rules fire, and how strongly.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Print the outputs for given inputs."""
    explanation = load_rules(file).explain(_values(inputs or []), base)
    if as_json:
        whole = explanation._asdict() | {"rules": [firing._asdict() for firing in explanation.rules]}
        print(json.dumps(whole if explain else explanation.outputs))
        return
    if explain:
        _print_steps(explanation)
    for name, value in explanation.outputs.items():
        print(f"{name}: no rule fires, so it stays" if value is None else f"{name} = {value:.6g}")


@command.command()
def plot(
    file: File,
    inputs: Inputs = None,
    base: BaseName = None,
    out: Annotated[Path | None, typer.Option("--out", "-o", help="A .png, .svg or .pdf file.")] = None,
) -> None:
    """Draw the terms, and each output over the first two inputs that are given no value."""
    from ctrlkit.fuzzy.plot import save_plot

    print(f"Wrote {save_plot(load_rules(file).plot(_values(inputs or []), base), file, out)}")


def _values(words: list[str]) -> dict[str, float]:
    values: dict[str, float] = {}
    for word in words:
        name, _, number = word.rpartition("=")
        try:
            value = float(number if name else "")
        except ValueError:
            raise CtrlkitError(
                f"Cannot read {word!r}. Write NAME=NUMBER, with a decimal point: diversity=0.5."
            ) from None
        if fold(name) in map(fold, values):
            raise CtrlkitError(f"The input {name!r} is given twice. Keep one of the two.")
        values[name] = value
    return values


def _counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def _print_remarks(errors: Iterable[Remark] = (), warnings: Iterable[Remark] = ()) -> None:
    kinds = {"errors": errors, "warnings": warnings}
    print(json.dumps({kind: [remark._asdict() for remark in remarks] for kind, remarks in kinds.items()}))


def _print_steps(explanation: Explanation) -> None:
    for name, degrees in explanation.degrees.items():
        print(f"{name} is " + ", ".join(f"{term} {degree:.3g}" for term, degree in degrees.items()))
    print("\nstrength  line  rule")
    for firing in explanation.rules:
        print(f"{firing.strength:8.3g}  {firing.line:4}  {firing.rule}")
    print()
