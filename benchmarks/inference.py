"""Fuzzy inference beside scikit-fuzzy's, and how loading, inference and refusal grow with a file.

Run: python benchmarks/inference.py
"""

import time
import warnings
from collections.abc import Callable
from itertools import islice, product
from typing import Any

import numpy as np
from skfuzzy import control

from ctrlkit.core.text_file import FileError
from ctrlkit.fuzzy.loading import load_rules, parse_rules
from ctrlkit.fuzzy.system import RuleSystem

POINTS_A_BASE = 20
REPEATS = 50


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.process_time()
    result = work(*arguments)
    return time.process_time() - start, result


def peer_of(system: RuleSystem, base: str) -> Any:
    """Build a base as a user of scikit-fuzzy would, with its own terms on universes of about 200 points."""
    variables = {}
    for kind, ours in ((control.Antecedent, system.inputs), (control.Consequent, system.outputs)):
        for name, variable in ours.items():
            points = 181 if kind is control.Antecedent else 201  # Every peak lies on a point.
            variables[name] = kind(np.linspace(variable.low, variable.high, points), name)
            variables[name].automf(names=[term.name for term in variable.terms])
    rules = []
    for rule in system.base(base).rules:
        words = rule.text.split()
        first, *others, conclusion = (variables[n][t] for n, t in zip(words[1::4], words[3::4], strict=True))
        for other in others:
            first &= other
        rules.append(control.Rule(first, conclusion))
    return control.ControlSystemSimulation(control.ControlSystem(rules))


def simulate(peer: Any, point: dict[str, float]) -> float:
    peer.inputs(point)
    peer.compute()
    return float(peer.output["step"])


def repeat(system: RuleSystem, point: dict[str, float], base: str | None) -> Any:
    for _ in range(REPEATS):
        outputs = system.infer(point, base)
    return outputs


def beside_scikit_fuzzy(generator: np.random.Generator) -> None:
    ours = theirs = difference = 0.0
    count = 0
    for system in map(load_rules, ("fuzzy-a", "fuzzy-b")):
        for base in system.bases:
            peer = peer_of(system, base)
            simulate(peer, dict.fromkeys(system.inputs, 0.5))  # Its first call orders the rules.
            for values in generator.random((POINTS_A_BASE, 3)).tolist():
                point = dict(zip(system.inputs, values, strict=True))
                their_time, expected = timed(simulate, peer, point)
                our_time, outputs = timed(repeat, system, point, base)
                ours, theirs, count = ours + our_time / REPEATS, theirs + their_time, count + 1
                difference = max(difference, abs(outputs["step"] - expected))
    print(f"{count} random points on 14 bases: the largest difference is {difference:.5f}")
    print(f"ctrlkit {ours / count * 1e6:.0f} µs, scikit-fuzzy {theirs / count * 1e6:.0f} µs")
    print(f"ctrlkit is {theirs / ours:.0f} times faster")


def file_of(rules: int) -> str:
    terms = [f"t{index}" for index in range(22)]
    inputs = "".join(f"  {name}: {{terms: {terms}}}\n" for name in "abc")
    lines = (
        f"  - if a is {a} and b is {b} and c is {c} then z is t{index % 7}\n"
        for index, (a, b, c) in enumerate(islice(product(terms, repeat=3), rules))
    )
    return f"inputs:\n{inputs}outputs:\n  z: {{terms: {terms[:7]}}}\nrules:\n{''.join(lines)}"


def growth() -> None:
    print("\n rules  loading ms  inference µs  check ms")
    for rules in (100, 1_000, 10_000):
        loading, system = timed(parse_rules, file_of(rules))
        inference = timed(repeat, system, dict.fromkeys("abc", 0.01), None)[0] / REPEATS
        print(
            f"{rules:6}  {loading * 1e3:10.0f}  {inference * 1e6:12.0f}  {timed(system.check)[0] * 1e3:8.0f}"
        )


def refuse(text: str) -> str:
    try:
        parse_rules(text)
    except FileError as error:
        return error.remarks[-1].message
    raise AssertionError("The file was not refused.")


def refusals() -> None:
    aliases = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))
    files = {
        "3 MB": "#" * 3_000_000,
        "10,001 rules": file_of(10_001),
        "2 MB of short rules": file_of(1) + "  - if a is t0 then z is t0\n" * 74_000,
        "2 MB of numbers": "a: [" + "1," * 1_000_000 + "]",
        "2 MB of brackets": "a: " + "[" * 2_000_000,
        "aliases of aliases": aliases,
    }
    print()
    for name, text in files.items():
        seconds, message = timed(refuse, text)
        print(f"{name:20} {seconds:5.2f} s  {message}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", DeprecationWarning)
    beside_scikit_fuzzy(np.random.default_rng(0))
    growth()
    refusals()
