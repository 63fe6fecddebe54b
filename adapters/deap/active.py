"""The session that DEAP's patched functions report to. Without one, they behave as the originals."""

from ctrlkit.adapters.deap.session import Session

session: Session | None = None
