"""Times a generation of the native optimizers beside DEAP and pymoo, interleaved in one process.

python benchmarks/optimizer_speed.py [--rounds 5]

The rivals get every advantage that leaves the algorithm the same: NumPy objectives and distances, no
deep copies, no duplicate elimination. pymoo's children are spared their distances to the parents.
"""

import argparse
import random
import statistics
import time
import tracemalloc
from functools import partial

import moocore
import numpy as np
from deap import base, creator, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.problems import get_problem
from scipy.spatial.distance import cdist

import ctrlkit as ck
from ctrlkit.problems.problem import Problem as OwnProblem

POPULATION, DIM, ETA, TH, BOUND = 5, 500, 5.0, 0.5, 100.0
F1 = ck.problem("soco-f1", dim=DIM)

creator.create("CostAndDistance", base.Fitness, weights=(-1.0, 1.0))
creator.create("Listed", list, fitness=creator.CostAndDistance)


def sphere(x):
    z = x - F1.solution
    return z @ z


def dcn_thr(points, costs):
    distances = cdist(points, points)
    np.fill_diagonal(distances, np.inf)
    return np.where(costs <= costs.min() / TH, distances.min(axis=1), 0.0)


def deap_operators(first, second):
    """DEAP's own SBX, and a mutation that skips to the genes that it changes."""
    for child in tools.cxSimulatedBinary(creator.Listed(first), creator.Listed(second), ETA):
        for gene in np.random.randint(DIM, size=np.random.binomial(DIM, 1 / DIM)):
            child[gene] = random.uniform(-BOUND, BOUND)
        child.point = np.clip(np.fromiter(child, float, DIM), -BOUND, BOUND)
        child[:] = child.point.tolist()
        yield child


def numpy_operators(first, second):
    """The same operators rewritten on arrays, which leaves DEAP only the selection."""
    u = np.random.random(DIM)
    spread = np.where(u <= 0.5, 2 * u, 0.5 / (1 - u)) ** (1 / (ETA + 1))
    step = 0.5 * (spread - 1) * (first.point - second.point) * (np.random.random(DIM) < 0.5)
    for point in (first.point + step, second.point - step):
        for gene in np.random.randint(DIM, size=np.random.binomial(DIM, 1 / DIM)):
            point[gene] = random.uniform(-BOUND, BOUND)
        child = creator.Listed()
        child.point = point.clip(-BOUND, BOUND)
        yield child


def run_deap(mate, generations, seed):
    random.seed(seed)
    np.random.seed(seed)
    population = [creator.Listed(row.tolist()) for row in np.random.uniform(-BOUND, BOUND, (POPULATION, DIM))]
    for member in population:
        member.point = np.array(member)
        member.cost = sphere(member.point)
    for _ in range(generations):
        winners = [population[min(random.sample(range(POPULATION), 2))] for _ in range(POPULATION + 1)]
        pairs = zip(winners[::2], winners[1::2], strict=True)
        children = [child for pair in pairs for child in mate(*pair)][:POPULATION]
        for child in children:
            child.cost = sphere(child.point)
        pool = population + children
        distances = dcn_thr(np.array([m.point for m in pool]), np.array([m.cost for m in pool]))
        for member, distance in zip(pool, distances.tolist(), strict=True):
            member.fitness.values = member.cost, distance
        population = tools.selNSGA2(pool, POPULATION)


class CostAndDistance(Problem):
    def __init__(self):
        super().__init__(n_var=DIM, n_obj=2, xl=-BOUND, xu=BOUND)

    def _evaluate(self, x, out, *_, **__):
        costs = ((x - F1.solution) ** 2).sum(axis=1)
        out["F"] = np.c_[costs, -dcn_thr(x, costs)]


def run_pymoo(generations, seed):
    crossover, mutation = SBX(prob=1.0, eta=ETA), PM(prob=1.0, prob_var=1 / DIM)
    algorithm = NSGA2(POPULATION, crossover=crossover, mutation=mutation, eliminate_duplicates=False)
    pymoo_minimize(CostAndDistance(), algorithm, ("n_gen", generations + 1), seed=seed)


def run_ctrlkit(problem, control, generations, seed):
    ck.minimize(problem, optimizer="dcn-thr", control=control, generations=generations, seed=seed)


def zdt1_pymoo(population, generations, seed):
    algorithm = NSGA2(population, mutation=PM(prob=1.0, eta=20), eliminate_duplicates=False)
    return pymoo_minimize(get_problem("zdt1"), algorithm, ("n_gen", generations + 1), seed=seed).F


def zdt1_ctrlkit(population, generations, seed):
    options = {"population": population}
    return ck.minimize("zdt1", optimizer="nsga2", options=options, generations=generations, seed=seed).fun


def race(title, entrants, rivals, rounds):
    """Print each entrant's median time a generation, and its speed beside the fastest of the rivals."""
    times, fronts = {name: [] for name in entrants}, {name: [] for name in entrants}
    for run, _ in entrants.values():
        run(2, 0)
    for seed in range(rounds):
        for name, (run, generations) in entrants.items():
            start = time.process_time()
            front = run(generations, seed)
            times[name].append((time.process_time() - start) / generations * 1e6)
            if front is not None:
                fronts[name].append(moocore.hypervolume(front, ref=[1.1, 1.1]))
    medians = {name: statistics.median(values) for name, values in times.items()}
    rival = min(medians[name] for name in rivals)
    print(f"\n{title}")
    for name, median in medians.items():
        quality = f"   hypervolume {statistics.mean(fronts[name]):.4f}" if fronts[name] else ""
        print(f"  {name:34}{median:10.1f} µs {rival / median:7.1f}×{quality}")


def peak_memory(generations):
    tracemalloc.start()
    run_ctrlkit(F1, None, generations, 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=5)
    rounds = parser.parse_args().rounds
    in_python = OwnProblem(sphere, F1.bounds, optimum=0)
    entrants = {
        "DEAP": (partial(run_deap, deap_operators), 300),
        "pymoo": (run_pymoo, 300),
        "DEAP, operators rewritten in NumPy": (partial(run_deap, numpy_operators), 1000),
        "dcn-thr": (partial(run_ctrlkit, F1, None), 100_000),
        "dcn-thr, fuzzy-a": (partial(run_ctrlkit, F1, "fuzzy-a"), 100_000),
        "dcn-thr, self-c": (partial(run_ctrlkit, F1, "self-c"), 2000),
        "dcn-thr, Python objective": (partial(run_ctrlkit, in_python, None), 10_000),
    }
    race(f"soco-f1, N = {POPULATION}, D = {DIM}", entrants, ("DEAP", "pymoo"), rounds)
    for population, generations in ((100, 250), (1000, 100)):
        runs = {"pymoo": zdt1_pymoo, "nsga2": zdt1_ctrlkit}
        entrants = {name: (partial(run, population), generations) for name, run in runs.items()}
        race(f"zdt1, N = {population}, {generations} generations", entrants, ("pymoo",), rounds)
    print("\nPeak memory that a run of dcn-thr allocates, with its trace")
    for generations in (2000, 200_000):
        print(f"  {generations:7} generations {peak_memory(generations):8.0f} KiB")


if __name__ == "__main__":
    main()
