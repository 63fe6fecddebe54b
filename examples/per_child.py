"""Control child by child: each is bred with its own values, and is credited against its parents.

python examples/per_child.py
"""

import numpy as np

import ctrlkit as ck

GENERATIONS, SIZE, VARIABLES = 200, 30, 10
rng = np.random.default_rng(1)


def sphere(population):
    return (population**2).sum(axis=1)


def tournaments(costs):
    first, second = rng.integers(SIZE, size=(2, SIZE))
    return np.where(costs[first] <= costs[second], first, second)


def breed(first, second, crossed, mutated, sigma):
    swapped = crossed[:, None] & (rng.random(first.shape) < 0.5)
    return np.where(swapped, second, first) + (mutated * sigma)[:, None] * rng.normal(size=first.shape)


control = ck.Control(
    {
        "cxpb": ck.Real(0, 1, init=0.5),
        "mutpb": ck.Real(0, 1, init=0.5),
        "sigma": ck.Real(1e-9, 10, init=1, log=True),
    },
    ck.SelfAdaptiveRates("cxpb", "mutpb"),
    ck.SuccessHistory("sigma"),
    seed=1,
)

population = rng.uniform(-5, 5, (SIZE, VARIABLES))
costs, trials = sphere(population), control.draw(SIZE)
control.observe(costs, trials=trials)
for _ in range(GENERATIONS):
    i, j = tournaments(costs), tournaments(costs)
    drawn = control.draw(SIZE, inherit=(trials[i], trials[j]))
    crossed, mutated = rng.random(SIZE) < drawn["cxpb"], rng.random(SIZE) < drawn["mutpb"]
    children = breed(population[i], population[j], crossed, mutated, drawn["sigma"])
    child_costs = sphere(children)
    kept = control.credit(
        drawn,
        parent=np.c_[costs[i], costs[j]],
        child=child_costs,
        applied={"cxpb": crossed, "mutpb": mutated, "sigma": mutated},
    )
    # The trials go through selection with their owners.
    best = np.argsort(np.r_[costs, child_costs])[:SIZE]
    population, costs = np.vstack([population, children])[best], np.r_[costs, child_costs][best]
    trials = (trials + kept)[best]
    control.observe(costs, trials=trials)

print(control.trace)
