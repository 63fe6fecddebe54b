"""Draws a trace: the best fitness, and under it each parameter's course."""

from os import PathLike

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.parameters import Choice, Integer, label
from ctrlkit.core.trace import Trace

_WINDOWLESS = ("agg", "pdf", "ps", "svg", "cairo", "pgf", "template")
# Fitness that spans more than this factor is drawn on a log scale.
_LOG_SPAN = 100
# A penalty near the largest float would overflow the axis, so fitness beyond this is left out.
_LARGEST_DRAWN = 1e150


def plot(trace: Trace, path: str | PathLike[str] | None) -> Figure:
    """Return the figure, after saving it to `path` or else showing it."""
    if not len(trace):
        raise CtrlkitError("The trace is empty, so there is nothing to plot. Call observe() first.")
    size = (8, 2.8 + 1.4 * len(trace.parameters))
    if path is not None:
        figure = _draw(trace, Figure(size, layout="constrained"))
        try:
            figure.savefig(path, dpi=120)
        except (OSError, ValueError) as error:
            raise CtrlkitError(f"The plot cannot be saved to {path}: {error}") from None
        return figure
    from matplotlib import pyplot

    figure = _draw(trace, pyplot.figure(figsize=size, layout="constrained"))
    if matplotlib.get_backend().lower() not in _WINDOWLESS:
        pyplot.show()
    return figure


def _draw(trace: Trace, figure: Figure) -> Figure:
    heights = [2] + [1] * len(trace.parameters)
    top, *others = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    best = trace["best"]
    best[np.abs(best) > _LARGEST_DRAWN] = np.nan
    top.plot(trace["generation"], best, color="black")
    top.set_ylabel("best")
    known = best[np.isfinite(best)]
    if len(known) and 0 < known.min() < known.max() / _LOG_SPAN:
        top.set_yscale("log")
    for axes, name in zip(others, trace.parameters, strict=True):
        _draw_course(axes, trace, name)
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[-1].set_xlabel("generation")
    top.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    figure.align_ylabels()
    return figure


def _draw_course(axes: Axes, trace: Trace, name: str) -> None:
    parameter, values = trace.parameters[name], trace[name]
    if isinstance(parameter, Choice):
        values = np.array([parameter.index(value) for value in values])
        axes.set_yticks(range(len(parameter.options)), list(map(label, parameter.options)), parse_math=False)
    elif parameter.log and values.max() > 10 * values.min():
        axes.set_yscale("log")
    elif isinstance(parameter, Integer):
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    # A row holds the value that led up to its generation.
    axes.plot(trace["generation"], values, drawstyle="steps-pre", linewidth=1.2)
    axes.set_ylabel(name, parse_math=False)
