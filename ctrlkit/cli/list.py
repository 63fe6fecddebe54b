"""`ctrlkit list`: what is on offer."""

import json
import shutil
import textwrap
from collections.abc import Mapping
from typing import Annotated

import typer

from ctrlkit.controllers.offer import controller_names, described, described_rule_files
from ctrlkit.core import registry


def command(as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False) -> None:
    """Show the presets, controllers, optimizers and problems."""
    if as_json:
        names = {
            "optimizers": registry.names("optimizer"),
            "controllers": controller_names(),
            "problems": registry.names("problem"),
        }
        print(json.dumps(names))
        return
    _print_section("Presets (--control NAME[:PARAMETER,...])", described("preset"))
    _print_section("Rule files (--control NAME)", described_rule_files())
    _print_section("Controllers (use: NAME, in a control file)", described("controller"))
    _print_section("Optimizers (solve --optimizer NAME)", described("optimizer"))
    print("Problems (solve NAME)")
    print(_wrapped("  ", ", ".join(registry.names("problem"))))


def _print_section(heading: str, descriptions: Mapping[str, str]) -> None:
    print(heading)
    width = max(map(len, descriptions), default=0)
    for name, description in descriptions.items():
        print(_wrapped(f"  {name:<{width}}  ", description) or f"  {name}")
    print()


def _wrapped(start: str, text: str) -> str:
    width = max(shutil.get_terminal_size((110, 24)).columns, len(start) + 30)
    return textwrap.fill(
        text, width, initial_indent=start, subsequent_indent=" " * len(start), break_on_hyphens=False
    )
