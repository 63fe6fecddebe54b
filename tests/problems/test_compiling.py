"""The kernel cache, on a small package of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ctrlkit.problems.compiling

HEADER = "from ctrlkit.compiling import kernel\n"
CALLER = HEADER + "from ctrlkit.callee import callee\n@kernel\ndef caller():\n    return callee()\n"
REPORT = "from ctrlkit.caller import caller; print(caller(), len(caller.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "ctrlkit"
    folder.mkdir()
    shutil.copy(ctrlkit.problems.compiling.__file__, folder)
    (folder / "__init__.py").touch()
    (folder / "caller.py").write_text(CALLER)
    return folder


def run(package, returns, **variables):
    (package / "callee.py").write_text(HEADER + f"@kernel\ndef callee():\n    return {returns}\n")
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", "-c", REPORT]
    return subprocess.check_output(command, cwd=package.parent, env=environment, text=True).split()


def test_the_cache_is_used_until_a_callee_in_another_file_changes(package):
    assert [run(package, 1), run(package, 1), run(package, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_kernels_run_where_no_cache_can_be_written(package):
    # A file where a folder is needed stops even root.
    blocked = Path(package / "__pycache__")
    blocked.touch()
    assert run(package, 1, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ["1", "0"]
