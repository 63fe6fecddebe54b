"""Parameter control as a hook. It also keeps the trace of a run with no controllers."""

from ctrlkit.core.host import ControlSpec
from ctrlkit.core.host_control import HostControl
from ctrlkit.core.parameters import Choice
from ctrlkit.optimizers.hooks import Hook
from ctrlkit.optimizers.run import Run

# The rows of a compiled run's trace where no controller asks for more.
_ROWS = 200


class ControlHook(Hook):
    """Shows the search to the controllers when one is due, and hands their values to the optimizer."""

    def __init__(self, run: Run, spec: ControlSpec, seed: int | None) -> None:
        optimizer = run.optimizer
        self.control = control = HostControl(
            optimizer.host,
            spec,
            generations=run.generation_budget,
            evaluations=run.evaluation_budget,
            maximize=run.problem.maximize,
            seed=seed,
        )
        # A control file may have changed a range to one that the optimizer cannot take.
        for name, kind in control.parameters.items():
            if name in optimizer.options:
                for value in kind.options if isinstance(kind, Choice) else (kind.low, kind.high):
                    optimizer.options[name].read(name, value)
        self._stride = 1

    def start(self, run: Run) -> None:
        run.optimizer.values = self.control.values
        run.optimizer.control = self.control if self.control.per_child else None

    def after_generation(self, run: Run) -> None:
        control, optimizer = self.control, run.optimizer
        if run.generation == 0:
            self._stride = max(run.leapable // _ROWS, 1)
        if run.problem.objectives == 1 and run.improved_at > control.generation:
            control.found([run.best], run.improved_at)
        control.skip(run.generation - control.generation - 1)
        # Nothing reads the genomes unless there is a controller, and they are costly to gather.
        genomes = optimizer.genomes if control.controllers else None
        control.observe(optimizer.fitness, genomes, run.evaluations, optimizer.trials)
        optimizer.values = control.values

    def idle_generations(self, run: Run) -> int:
        idle = self.control.idle_generations
        if not run.leapable:
            return 1
        if idle is None:
            return self._stride
        # A hypervolume can fall again, so its best so far is known only by watching every generation.
        return idle if run.problem.objectives == 1 else 1

    def end(self, run: Run) -> None:
        if run.generation > self.control.generation:
            self.after_generation(run)
