"""Pipelines as a command line names them: by name, or as `script.py:name` for a user's own."""

import sys
import tokenize
import traceback
import types
from pathlib import Path
from typing import Self

import attrs

from .compose import Pipeline, Stage
from .compose.registry import get_pipeline
from .model.errors import InputError

# Not `__main__`, so that the script's own main block stays out of it.
_MODULE = "gsp_script"


@attrs.frozen(kw_only=True)
class Recipe:
    """All that another process needs to get the pipeline: a script's text travels with it."""

    name: str
    script: Path | None = None
    text: str = ""

    @classmethod
    def of(cls, spelling: str) -> Self:
        file, colon, name = spelling.rpartition(":")
        if spelling.endswith(".py") or (colon and not (file and name)):
            problem = "must name a script and a pipeline in it, as in script.py:name"
            raise InputError(problem, field="pipeline", value=spelling)
        if not colon:
            return cls(name=name)
        try:
            with tokenize.open(file) as source:
                return cls(name=name, script=Path(file).absolute(), text=source.read())
        except (OSError, SyntaxError, ValueError) as fault:
            reason = getattr(fault, "strerror", None) or fault
            raise InputError(f"cannot be read as a script: {reason}", file=file) from None

    def load(self) -> Pipeline:
        """Runs the script, if there is one. A fault in it is an InputError that gives its line."""
        if self.script is None:
            return get_pipeline(self.name)
        names = vars(self._run(self.script))
        found = names.get(self.name)
        if isinstance(found, Pipeline):
            return found
        if isinstance(found, Stage):
            return Pipeline(name=self.name, promise="its own", stages=found)
        if self.name in names:
            problem = f"{self.name!r} must be a Pipeline, or stages joined with >>"
        else:
            usable = [name for name, value in names.items() if _is_whole(value)]
            problem = f"has no {self.name!r}; its pipelines are: {', '.join(usable) or 'none'}"
        raise InputError(problem, file=str(self.script))

    def _run(self, script: Path) -> types.ModuleType:
        module = sys.modules[_MODULE] = types.ModuleType(_MODULE)
        module.__file__ = str(script)
        # Last, so that the script's neighbours can be imported but hide no installed module.
        if str(script.parent) not in sys.path:
            sys.path.append(str(script.parent))
        try:
            exec(compile(self.text, script, "exec"), vars(module))
        except (Exception, SystemExit) as fault:
            raise InputError(f"the script failed: {describe_fault(fault)}") from fault
        return module


def describe_fault(fault: BaseException) -> str:
    """An unexpected exception in one line, placed in the user's script if it went through one."""
    frames = list(traceback.walk_tb(fault.__traceback__))
    theirs = [entry for entry in frames if entry[0].f_globals.get("__name__") == _MODULE]
    text = f"{type(fault).__name__}: {fault}".removesuffix(": ")
    if not frames or (isinstance(fault, SyntaxError) and not theirs):
        return text  # A syntax error gives its own place.
    frame, line = (theirs or frames)[-1]
    return f"{text} ({Path(frame.f_code.co_filename).name}, line {line})"


def _is_whole(value: object) -> bool:
    ends_in_verify = isinstance(value, Stage) and value.outline.endswith(">> verify")
    return ends_in_verify or isinstance(value, Pipeline)
