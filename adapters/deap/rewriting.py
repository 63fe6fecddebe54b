"""Compiles modules with their gates handed to ctrlkit, in memory only and with their own line numbers."""

import ast
import copy
import re
import runpy
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any
from warnings import catch_warnings

from ctrlkit.adapters.deap.aliases import ALIAS_KINDS
from ctrlkit.adapters.deap.gates import Gate, find_gates

# Rewritten code finds these among its globals, so that it also works when it is pickled by value.
_IMPORTS = """
from ctrlkit.adapters.deap.thresholds import threshold as __ctrlkit_gate__
from ctrlkit.adapters.deap.aliases import guarded as __ctrlkit_operator__
"""
_NEVER = frozenset({"ctrlkit", "deap", "numpy", "scipy", "matplotlib", *sys.stdlib_module_names})
_MAY_HAVE_GATES = (re.compile(rb"rand|uniform"), re.compile(rb"deap|[tT]oolbox|\.fitness|\.mate|\.mutate"))


def rewrite_imports(undo: ExitStack) -> None:
    """Until `undo` closes, rewrite the gates of every module that is imported or given to `runpy`."""
    importer = _GateImporter()
    sys.meta_path.insert(0, importer)
    undo.callback(lambda: sys.meta_path.remove(importer) if importer in sys.meta_path else None)
    # A spawned process gets its main module from `runpy.run_path`, which compiles the file itself.
    vars(runpy)["compile"] = lambda source, file, mode: compiled(source, file)
    undo.callback(vars(runpy).pop, "compile", None)


def compiled(source: bytes, file: str) -> CodeType:
    """Return a module's code, with its gates rewritten if it has any."""
    return _rewritten(source, file) or compile(source, file, "exec", dont_inherit=True)


def _rewritten(source: bytes, file: str) -> CodeType | None:
    if not all(pattern.search(source) for pattern in _MAY_HAVE_GATES):
        return None
    try:
        with catch_warnings(record=True):
            tree = ast.parse(source, file)
        gates = find_gates(tree, file, ALIAS_KINDS)
        if not gates:
            return None
        for gate in gates:
            _hand_over(gate)
        _add_imports(tree)
        return compile(ast.fix_missing_locations(tree), file, "exec", dont_inherit=True)
    except Exception:
        # Python then compiles the module in the usual way, and gives any errors that are its own.
        return None


def _add_imports(tree: ast.Module) -> None:
    """A docstring and `from __future__` must stay first."""
    futures = sum(isinstance(node, ast.ImportFrom) and node.module == "__future__" for node in tree.body)
    start = futures + (ast.get_docstring(tree) is not None)
    tree.body[start:start] = [ast.copy_location(node, tree.body[start]) for node in ast.parse(_IMPORTS).body]


def _hand_over(gate: Gate) -> None:
    """Turn `draw < X` into `draw < gate(site, X, lambda: subjects)`, and `f(...)` into `operator(f)(...)`."""
    subjects = ast.Tuple([_loaded(subject) for subject in gate.subjects], ast.Load())
    no_arguments = ast.arguments(posonlyargs=[], args=[], kwonlyargs=[], kw_defaults=[], defaults=[])
    site = ast.Constant(tuple(gate.site))  # type: ignore[arg-type]
    handed = _call(
        "__ctrlkit_gate__", gate.threshold, site, gate.threshold, ast.Lambda(no_arguments, subjects)
    )
    if gate.test.left is gate.threshold:
        gate.test.left = handed
    else:
        gate.test.comparators = [handed]
    for call, kind in gate.calls:
        call.func = _call("__ctrlkit_operator__", call.func, call.func, ast.Constant(kind))


def _call(name: str, at: ast.expr, *arguments: ast.expr) -> ast.Call:
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(arguments), []), at)


def _loaded(expression: ast.expr) -> ast.expr:
    twin: Any = copy.deepcopy(expression)
    if hasattr(twin, "ctx"):
        twin.ctx = ast.Load()
    return twin  # type: ignore[no-any-return]


class _Loader(SourceFileLoader):
    """Runs code that is already compiled, so it neither reads nor writes a `.pyc` file."""

    def __init__(self, name: str, path: str, code: CodeType) -> None:
        super().__init__(name, path)
        self._code = code

    def get_code(self, fullname: str | None) -> CodeType:
        return self._code


class _GateImporter(MetaPathFinder):
    """Rewrites the gates of every module that is imported: the user's own, and installed libraries'."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Return what the other finders find, with a loader of our own where the module has gates."""
        if name.partition(".")[0] in _NEVER:
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        found = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec = next(filter(None, found), None)
        if spec is not None and spec.origin and type(spec.loader) is SourceFileLoader:
            try:
                code = _rewritten(Path(spec.origin).read_bytes(), spec.origin)
            except OSError:
                return spec
            if code is not None:
                spec.loader = _Loader(name, spec.origin, code)
        return spec
