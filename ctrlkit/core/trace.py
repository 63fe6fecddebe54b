"""`Trace`: the course of a run, as a table, a CSV file or a plot."""

from collections.abc import Iterator, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ctrlkit.core.errors import unknown
from ctrlkit.core.parameters import Choice, Parameter, label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = ("run", "generation", "evaluations", "best")
_ROWS_SHOWN = 20


class Trace:
    """A row for each observed generation: `trace["best"]` is a column, and `print(trace)` a table.

    `best` is the best so far in the user's sign, or the hypervolume for several objectives. Each parameter
    has the value that the generation was bred with: the mean, or the commonest option, if it was per child.
    """

    def __init__(self, run: int = 0) -> None:
        self.run = run
        self.parameters: dict[str, Parameter] = {}
        self._initial: dict[str, Any] = {}
        self._rows: list[tuple[int, int, float, Mapping[str, Any]]] = []

    def declare(self, parameters: Mapping[str, Parameter]) -> None:
        """Add columns. Rows from before a parameter was declared show its starting value."""
        self.parameters |= parameters
        self._initial |= {name: parameter.initial for name, parameter in parameters.items()}

    def append(self, generation: int, evaluations: int, best: float, values: Mapping[str, Any]) -> None:
        """Add a row. `values` is kept, not copied, so that an epoch's rows share one mapping."""
        self._rows.append((generation, evaluations, best, values))

    @property
    def columns(self) -> list[str]:
        """The columns' names."""
        return [*COLUMNS, *self.parameters]

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name == "run":
            return np.full(len(self), self.run)
        if name in COLUMNS:
            position = COLUMNS.index(name) - 1
            return np.array([row[position] for row in self._rows])
        if name not in self.parameters:
            raise unknown("column", name, self.columns)
        values = [row[3].get(name, self._initial[name]) for row in self._rows]
        parameter = self.parameters[name]
        return parameter.column(values) if isinstance(parameter, Choice) else np.array(values)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return self.rows()

    def rows(self, start: int = 0, stop: int | None = None) -> Iterator[dict[str, Any]]:
        """Yield rows as dicts. `pandas.DataFrame(trace.rows())` makes a data frame."""
        for *counters, values in self._rows[start:stop]:
            yield dict(zip(COLUMNS, [self.run, *counters], strict=True)) | self._initial | values  # type: ignore[operator]

    def table(self, rows: int = _ROWS_SHOWN) -> str:
        """Return evenly spaced rows as text, the first and the last among them."""
        picks = np.unique(np.linspace(0, len(self) - 1, min(rows, len(self))).round().astype(int))
        lines = [self.columns[1:]]
        for pick in picks.tolist():
            row = next(self.rows(pick, pick + 1))
            lines.append([f"{row[name]:.8g}" if name == "best" else label(row[name]) for name in lines[0]])
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write every row to a CSV file."""
        from ctrlkit.core.trace_file import TraceFile

        TraceFile(path).sync([self])

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Plot the best fitness and each parameter. Save the figure to `path`, or else show it."""
        from ctrlkit.core.trace_plot import plot

        return plot(self, path)

    def __repr__(self) -> str:
        return self.table()
