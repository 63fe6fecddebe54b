"""Runs a script or a module as `python` would, but with its gates rewritten."""

import builtins
import importlib.util
import os
import sys
import threading
from dataclasses import dataclass
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType, TracebackType

from ctrlkit.adapters.deap.frames import OWN_FOLDER
from ctrlkit.adapters.deap.rewriting import compiled
from ctrlkit.core.errors import CtrlkitError, suggestion

INTERRUPTED = 130


class Halt(BaseException):
    """Stops the script on ctrlkit's behalf. A script's `except Exception` does not catch it."""

    def __init__(self, error: CtrlkitError | None = None) -> None:
        self.error = error


@dataclass(frozen=True)
class Script:
    """A file, or with `module` a module's name, and the words that follow it on the command line."""

    target: str | os.PathLike[str]
    arguments: tuple[str, ...] = ()
    module: bool = False

    def check(self) -> None:
        """Raise the error that can be known without running anything."""
        path = Path(self.target)
        if self.module:
            return
        if not path.exists():
            beside = [str(file) for file in path.parent.glob("*.py")]
            raise CtrlkitError(
                f"There is no script {str(path)!r}. {suggestion(str(path), beside) if beside else ''}".strip()
            )
        if path.suffix == ".ipynb":
            raise CtrlkitError(
                f"{path} is a notebook. In one, use `with ctrlkit.adapters.deap.controlled(toolbox):`."
            )


def execute(script: Script) -> tuple[int, bool]:
    """Run the script as `__main__`, and return its exit status and whether Ctrl-C ended it."""
    threads = set(threading.enumerate())
    status, interrupted = 0, False
    try:
        main = sys.modules["__main__"] = ModuleType("__main__")
        vars(main).update(__builtins__=builtins, __annotations__={})
        sys.argv = [os.fspath(script.target), *script.arguments]
        exec(_module_code(script, main) if script.module else _file_code(script, main), vars(main))
    except SystemExit as leaving:
        status = _status(leaving.code)
    except Halt:
        raise
    except BaseException as error:
        interrupted = isinstance(error, KeyboardInterrupt)
        status = INTERRUPTED if interrupted else 1
        _hide_own_frames(error, set())
        sys.excepthook(type(error), error, error.__traceback__)
    if not interrupted and any(not thread.daemon for thread in set(threading.enumerate()) - threads):
        try:
            # Python waits in this way before it exits. Joining would hang on an executor's idle threads.
            threading._shutdown()  # type: ignore[attr-defined]
        except KeyboardInterrupt:
            return INTERRUPTED, True
    return status, interrupted


def _file_code(script: Script, main: ModuleType) -> CodeType:
    # Python makes the name absolute, and leaves any `..` in it.
    path = Path.cwd() / script.target
    file = os.path.join(Path.cwd(), script.target)  # noqa: PTH118
    if path.is_dir() or path.suffix in (".zip", ".pyz"):
        _enter(file)
        return _spec_code(
            PathFinder.find_spec("__main__", [file]), f"{script.target} has no __main__.py.", main
        )
    try:
        source = path.read_bytes()
    except OSError as error:
        raise Halt(CtrlkitError(f"{script.target} cannot be read: {error.strerror}.")) from None
    _enter(str(path.resolve().parent))
    vars(main).update(__file__=file, __cached__=None, __loader__=SourceFileLoader("__main__", file))
    return compiled(source, file)


def _module_code(script: Script, main: ModuleType) -> CodeType:
    name = str(script.target)
    _enter(str(Path.cwd()))
    sys.argv[0] = "-m"
    try:
        spec = importlib.util.find_spec(name)
        if spec is not None and spec.submodule_search_locations is not None:
            name += ".__main__"
            spec = importlib.util.find_spec(name)
    except ModuleNotFoundError as error:
        if not name.startswith(f"{error.name}"):
            raise
        spec = None
    code = _spec_code(spec, f"There is no module {name!r}. -m takes a dotted name, without .py.", main)
    sys.argv[0] = main.__file__ or "-m"
    return code


def _spec_code(spec: "importlib.machinery.ModuleSpec | None", missing: str, main: ModuleType) -> CodeType:
    if spec is None or not hasattr(spec.loader, "get_code"):
        raise Halt(CtrlkitError(missing))
    vars(main).update(
        __file__=spec.origin,
        __cached__=spec.cached,
        __loader__=spec.loader,
        __package__=spec.parent,
        __spec__=spec,
    )
    if isinstance(spec.loader, SourceFileLoader) and spec.origin:
        return compiled(Path(spec.origin).read_bytes(), spec.origin)
    return spec.loader.get_code(spec.name)  # type: ignore[union-attr,no-any-return]


def _enter(folder: str) -> None:
    """Put the script's folder first on the path, and let its modules hide those that ctrlkit has imported."""
    if sys.flags.safe_path:
        return
    sys.path[:1] = [folder]
    # What was loaded before `__main__` and `site` is loaded under `python` too.
    loaded = list(sys.modules)
    shared = {"__main__", "site", "ctrlkit", "deap", "numpy", *sys.builtin_module_names}
    shared.update(loaded[: loaded.index("site")] if "site" in loaded else ())
    own = {file.stem for file in Path(folder).glob("*.py")} | {
        file.parent.name for file in Path(folder).glob("*/__init__.py")
    }
    for name in loaded:
        if name.partition(".")[0] in own - shared:
            del sys.modules[name]


def _status(code: object) -> int:
    if code is None or isinstance(code, int):
        return code or 0
    print(code, file=sys.stderr)
    return 1


def _hide_own_frames(error: BaseException | None, done: set[int]) -> None:
    if error is None or id(error) in done:
        return
    done.add(id(error))
    entries = []
    entry = error.__traceback__
    while entry is not None:
        if not entry.tb_frame.f_code.co_filename.startswith(OWN_FOLDER):
            entries.append(entry)
        entry = entry.tb_next
    kept = None
    for entry in reversed(entries):
        kept = TracebackType(kept, entry.tb_frame, entry.tb_lasti, entry.tb_lineno)
    error.__traceback__ = kept
    _hide_own_frames(error.__cause__, done)
    _hide_own_frames(error.__context__, done)
