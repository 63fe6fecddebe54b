"""What `ctrlkit wrap` adds to the loop of a OneMax script, and how it scales.

    python benchmarks/wrap_overhead.py [--rounds N] [--only overhead|memory|scaling]

Control changes how many operators run. So the wrapped loop is set against a replay: the same loop, unwrapped,
which takes each generation's rates and keywords from the wrapped run's trace.
"""

import argparse
import gc
import math
import runpy
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest.mock import patch

from ctrlkit.adapters.deap import launch
from ctrlkit.adapters.deap.script import Script
from ctrlkit.adapters.deap.settings import Settings
from ctrlkit.core.trace import Trace

SCRIPT = """
import array, random, sys, time, warnings
import numpy
from deap import algorithms, base, creator, tools

job = sys.job
warnings.simplefilter("ignore")
creator.create("Fitness", base.Fitness, weights=(1.0,))
creator.create("list", list, fitness=creator.Fitness)
creator.create("array", array.array, typecode="b", fitness=creator.Fitness)
toolbox = base.Toolbox()
toolbox.register("evaluate", lambda individual: (sum(individual),))
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.05)
toolbox.register("select", tools.selTournament, tournsize=3)
stats = tools.Statistics(lambda individual: individual.fitness.values)
for function in (numpy.mean, numpy.std, numpy.min, numpy.max):
    stats.register(function.__name__, function)
rates = {"cxpb": 0.5, "mutpb": 0.2}

def replay(individuals, k, rows=iter(job.get("replay", ()))):
    row = next(rows)
    rates.update(cxpb=row["cxpb"], mutpb=row["mutpb"])
    toolbox.mutate.keywords["indpb"] = row["mutate.indpb"]
    return tools.selTournament(individuals, k, row["select.tournsize"])

def simple(population, generations):
    algorithms.eaSimple(population, toolbox, 0.5, 0.2, generations, stats, verbose=False)

def gated(population, generations):
    for individual in population:
        individual.fitness.values = toolbox.evaluate(individual)
    for generation in range(generations):
        population = list(map(toolbox.clone, toolbox.select(population, len(population))))
        cxpb, mutpb = rates.values()
        for first, second in zip(population[::2], population[1::2]):
            if random.random() < cxpb:
                toolbox.mate(first, second)
                del first.fitness.values, second.fitness.values
        for child in population:
            if random.random() < mutpb:
                toolbox.mutate(child)
                del child.fitness.values
        for child in population:
            if not child.fitness.valid:
                child.fitness.values = toolbox.evaluate(child)
        stats.compile(population)
        if "probe" in job:
            job["probe"](generation)

random.seed(1)
population = [getattr(creator, job["genome"])(random.choices((0, 1), k=100)) for _ in range(job["size"])]
var_and = algorithms.varAnd
if "replay" in job:
    toolbox.select = replay
    algorithms.varAnd = lambda parents, box, *_: var_and(parents, box, *rates.values())
start = time.process_time()
{"eaSimple": simple, "gated": gated}[job["loop"]](population, job["generations"])
job["seconds"] = time.process_time() - start
algorithms.varAnd = var_and
"""


def run(script: Path, control: str | None, **job: Any) -> dict[str, Any]:
    """Run the script, wrapped unless `control` is None, and return the job with its results."""
    vars(sys)["job"] = job
    gc.collect()
    if control is None:
        runpy.run_path(str(script))
    else:
        outcome = launch.run(Script(script), Settings((control,)))
        assert outcome.status == 0
        assert outcome.controlled == (control != "off")
        job["rows"] = list(outcome.searches[0].trace.rows(1))
    return job


def overhead(script: Path, controls: list[str], rounds: int) -> None:
    """Print the wrapped loop's least time over its replay's, in interleaved rounds."""
    print(f"{'population 300, 40 generations':32}", *(f"{control:>9}" for control in controls))
    for genome in ("list", "array"):
        for loop in ("eaSimple", "gated"):
            job: dict[str, Any] = {"genome": genome, "loop": loop, "size": 300, "generations": 40}
            wrapped, plain = dict.fromkeys(controls, math.inf), dict.fromkeys(controls, math.inf)
            for control in controls * rounds:
                done = run(script, control, **job)
                wrapped[control] = min(wrapped[control], done["seconds"])
                plain[control] = min(plain[control], run(script, None, replay=done["rows"], **job)["seconds"])
            print(
                f"{genome + ', ' + loop:32}", *(f"{wrapped[one] / plain[one] - 1:>+9.0%}" for one in controls)
            )


def memory(script: Path, control: str) -> None:
    """Print the memory in use at generations 2,000 and 10,000. The trace keeps no rows meanwhile."""
    used = {}

    def probe(generation: int) -> None:
        if generation + 1 in (2_000, 10_000):
            gc.collect()
            used[generation + 1] = sys.getallocatedblocks()

    append = Trace.append
    with patch.object(Trace, "append", lambda trace, *row: append(trace, *row) if len(trace) < 3 else None):
        run(script, control, genome="array", loop="gated", size=10, generations=10_000, probe=probe)
    print(
        f"{control}: memory blocks in use, the trace aside:",
        *(f"{n:,} at generation {g:,};" for g, n in used.items()),
    )


def scaling(script: Path, control: str) -> None:
    """Print the time for each child at several sizes of population."""
    for size in (100, 1_000, 10_000):
        job: dict[str, Any] = {"genome": "array", "loop": "eaSimple", "size": size, "generations": 10}
        rounds = [
            (done := run(script, control, **job), run(script, None, replay=done["rows"], **job))
            for _ in range(2)
        ]
        micros = [
            1e6 * min(one["seconds"] for one in side) / (10 * size) for side in zip(*rounds, strict=True)
        ]
        print(f"{control}, population {size:>6,}: {micros[0]:.1f} µs a child, and {micros[1]:.1f} unwrapped")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", choices=["overhead", "memory", "scaling"])
    parser.add_argument("--control", nargs="+", default=["off", "fuzzy-a", "auto"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "onemax.py")
        script.write_text(SCRIPT)
        if options.only in (None, "overhead"):
            overhead(script, options.control, options.rounds)
        if options.only in (None, "memory"):
            memory(script, options.control[-1])
        if options.only in (None, "scaling"):
            scaling(script, options.control[-1])


if __name__ == "__main__":
    main()
