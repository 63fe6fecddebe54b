"""One run of a DEAP script, cut down to what a comparison needs."""

from dataclasses import dataclass, field

from ctrlkit.adapters.deap import launch, seeding, summary
from ctrlkit.adapters.deap.script import Script
from ctrlkit.adapters.deap.settings import Settings
from ctrlkit.studies.course import Course


@dataclass(frozen=True)
class ScriptRun:
    """Plain data, which holds none of the script's own objects."""

    courses: list[Course] = field(default_factory=list)
    """One for each search."""
    failure: str | None = None
    uncontrolled: str | None = None
    """Why no controlled value reached the script, if none did."""
    warnings: list[str] = field(default_factory=list)
    broke_down: bool = False
    """Whether a controller failed, and the script went on without it."""


def run_script(script: Script, settings: Settings) -> ScriptRun:
    """Run a script in this process, with its own seeding overridden by the settings' seed."""
    with seeding.overridden(settings.seed or 0):
        outcome = launch.run(script, settings)
    if outcome.status:
        return ScriptRun(failure=f"the script ended with status {outcome.status}")
    searches = [search for search in outcome.searches if len(search.trace)]
    return ScriptRun(
        [Course.of(search.trace, search.higher_is_better, search.objectives) for search in searches],
        uncontrolled=None if outcome.controlled and searches else summary.why_uncontrolled(outcome),
        warnings=summary.warnings(outcome, settings),
        broke_down=any(search.failure for search in searches),
    )
