"""Control for DEAP: `controlled` around a loop in Python, and the machinery of `ctrlkit wrap`."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ctrlkit.adapters.deap.context import controlled

__all__ = ["controlled"]


def __getattr__(name: str) -> Any:
    # The registry reads this folder's catalogue, which must not wait for DEAP to load.
    if name != "controlled":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ctrlkit.adapters.deap.context import controlled

    return controlled
