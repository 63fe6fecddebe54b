"""Draws a comparison: the median best so far against the evaluations, with the middle half of the runs."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from ctrlkit.core.errors import CtrlkitError
from ctrlkit.core.objectives import LARGEST_GAIN
from ctrlkit.studies.comparison import Comparison
from ctrlkit.studies.comparison_report import verdict
from ctrlkit.studies.course import Course

_MOST_SEARCHES = 4
_POINTS = 300
# Fitness that spans more than this factor is drawn on a log scale.
_LOG_SPAN = 100
_LARGEST_DRAWN = 1e150


def check_path(path: Path) -> None:
    """Raise now what saving would raise after all the runs."""
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise CtrlkitError(f"--plot takes the name of a picture, ending in .png, .svg or .pdf, not {path}.")
    if not path.parent.is_dir():
        raise CtrlkitError(f"The plot cannot be saved to {path}: there is no folder {path.parent}.")


def save_plot(comparison: Comparison, path: Path) -> None:
    """Draw a panel for each of the first searches. At least one control must have a contrast."""
    arms = [arm for arm in comparison.controls if arm.contrast]
    searches = min(_MOST_SEARCHES, *(len(arm.contrast.searches) for arm in arms if arm.contrast))
    figure = Figure((8, 2 + 2.6 * searches), layout="constrained")
    plain = {number: run for number, run in comparison.plain.finished.items() if len(run.courses) >= searches}
    for search, axes in enumerate(figure.subplots(searches, squeeze=False)[:, 0]):
        for place, arm in enumerate([comparison.plain, *arms]):
            courses = [
                run.courses[search].relative_to(plain[number].courses[search])
                for number, run in arm.finished.items()
                if number in plain and len(run.courses) >= searches
            ]
            _draw_band(axes, courses, f"C{place - 1}" if place else "black")
        _label(axes, courses[0], f"search {search}: " if searches > 1 else "")
    top = figure.axes[0]
    legend = top.legend(top.lines, [arm.label for arm in (comparison.plain, *arms)], frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    top.set_title(textwrap.fill(verdict(comparison), 90), fontsize=10, loc="left", parse_math=False)
    figure.axes[-1].set_xlabel("evaluations (median and middle half of the runs)")
    try:
        figure.savefig(path, dpi=120)
    except (OSError, ValueError, RuntimeError) as error:
        raise CtrlkitError(f"The plot cannot be saved to {path}: {error}") from None


def _draw_band(axes: Axes, courses: list[Course], color: str) -> None:
    start, end = min(course.evaluations[0] for course in courses), max(course.spent for course in courses)
    evaluations = np.linspace(start, end, _POINTS)
    # Between two infinite values a quantile would be undefined, so they are made merely huge.
    costs = np.clip([course.within(evaluations) for course in courses], -LARGEST_GAIN, LARGEST_GAIN)
    quartiles = courses[0].sign * np.quantile(costs, [0.25, 0.5, 0.75], axis=0)
    first, median, third = np.where(np.abs(quartiles) < _LARGEST_DRAWN, quartiles, np.nan)
    axes.plot(evaluations, median, color=color)
    axes.fill_between(evaluations, first, third, color=color, alpha=0.15, linewidth=0)


def _label(axes: Axes, course: Course, prefix: str) -> None:
    axes.set_ylabel(prefix + ("hypervolume / plain" if course.hypervolume else "best so far"))
    if 0 < axes.dataLim.ymin < axes.dataLim.ymax / _LOG_SPAN:
        axes.set_yscale("log")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
