"""Makes the folder `../shared` importable from a script here."""

from pathlib import Path

__path__ = [str(Path(__file__).resolve().parents[1] / "shared")]
