import json
import math
import os
import pickle
import shutil
import subprocess
import sys
import textwrap
from collections import Counter, defaultdict
from pathlib import Path

import pytest

SUPPORT = Path(__file__).parent / "support"


class Run:
    """What a script left behind. `calls` counts each value that the kit's operators got."""

    def __init__(self, folder, status):
        self.status = status
        self.stdout, self.stderr = ((folder / name).read_text() for name in ("stdout", "stderr"))
        self.said = " ".join(self.stderr.split())
        self.calls = defaultdict(Counter)
        for line in self._take(folder / "calls.log").splitlines():
            event, value = line.split()
            self.calls[event.decode()][float(value)] += 1
        kept = self._take(folder / "outcome.pickle")
        self.outcome = pickle.loads(kept) if kept else None
        self.searches = self.outcome.searches if kept else []

    @staticmethod
    def _take(file):
        content = file.read_bytes() if file.exists() else b""
        file.unlink(missing_ok=True)
        return content

    def assert_rates_follow_the_trace(self, children, exclusive=False):
        """Each generation has keyword values of its own, by which the script's log tells them apart."""
        for operator, rate, share in (("mate", "cxpb", 1 if exclusive else 0.5), ("mutate", "mutpb", 1)):
            mean, variance = Counter(), Counter()
            for row in (row for search in self.searches for row in search.trace if row["generation"]):
                chance = row.get(rate, 1) / (max(row["cxpb"] + row["mutpb"], 1) if exclusive else 1)
                mean[row[f"{operator}.indpb"]] += children * share * chance
                variance[row[f"{operator}.indpb"]] += children * share * chance * (1 - chance)
            assert len(mean) > 4
            assert self.calls[operator].keys() <= mean.keys()
            for value, expected in mean.items():
                assert abs(self.calls[operator][value] - expected) <= 4 * math.sqrt(variance[value]) + 1


class Desk:
    """A folder with a script in it, which can be run plain or under ctrlkit."""

    def __init__(self, folder, server):
        self.folder, self._server = folder, server
        shutil.copy(SUPPORT / "kit.py", folder)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(textwrap.dedent(text))

    def script(self, *parts):
        self.write("ga.py", "\n".join(["from kit import *", *map(textwrap.dedent, parts), ""]))

    def run(self, *words):
        print(json.dumps([str(self.folder), words]), file=self._server.stdin, flush=True)
        return Run(self.folder, int(self._server.stdout.readline()))

    def python(self, target="ga.py"):
        run = self.run("python", *target.split())
        assert run.status == 0, run.stderr
        return run

    def wrap(self, control, *options, target="ga.py", status=0):
        run = self.run("wrap", "--control", control, *options, *target.split())
        assert run.status == status, run.stderr
        return run

    def assert_off_changes_nothing(self, target="ga.py"):
        plain, off = self.python(target), self.wrap("off", target=target)
        assert plain.stdout
        assert (off.stdout, off.calls) == (plain.stdout, plain.calls)
        assert "Warning" not in off.stderr
        return off


@pytest.fixture(scope="session")
def warm_server():
    if not hasattr(os, "fork"):
        pytest.skip("Scripts are run in forked processes.")
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, SUPPORT / "warm.py"], text=True, env=environment, **pipes
    ) as server:
        yield server


@pytest.fixture
def desk(tmp_path, warm_server):
    return Desk(tmp_path, warm_server)
