"""A stage is a pure, typed function from one record to the next. `>>` joins two."""

from collections.abc import Callable
from typing import Generic, TypeVar

import attrs

from .context import Context

In_contra = TypeVar("In_contra", contravariant=True)
Out_co = TypeVar("Out_co", covariant=True)
In = TypeVar("In")
Out = TypeVar("Out")


@attrs.frozen(kw_only=True, eq=False)
class Stage(Generic[In_contra, Out_co]):
    """Make one with the `stage` decorator, `>>`, `choose` or `search`."""

    outline: str
    """The names of the stages inside, as they were joined."""
    run: Callable[[In_contra, Context], Out_co] = attrs.field(repr=False)

    def __call__(self, record: In_contra, context: Context | None = None) -> Out_co:
        """Runs the stage. Without a context, it has the default options and a clock of its own."""
        return self.run(record, context or Context.start())

    def __rshift__(self, after: "Stage[Out_co, Out]") -> "Stage[In_contra, Out]":
        if not isinstance(after, Stage):
            raise TypeError(f">> joins stages, and {after!r} is none; decorate it with @stage")
        return Stage(
            outline=f"{self.outline} >> {after.outline}",
            run=lambda record, context: after.run(self.run(record, context), context),
        )


def stage(function: Callable[[In, Context], Out]) -> Stage[In, Out]:
    """Turns a function of a record and a context into a stage, traced under the function's name."""
    name = function.__name__

    def run(record: In, context: Context) -> Out:
        with context.trace.timing(name):
            return function(record, context)

    return Stage(outline=name, run=run)


def choose(
    condition: Callable[[In], bool], *, then: Stage[In, Out], otherwise: Stage[In, Out]
) -> Stage[In, Out]:
    """A stage that runs one of two, depending on the record."""
    return Stage(
        outline=f"(if {condition.__name__}: {then.outline} | else: {otherwise.outline})",
        run=lambda record, context: (then if condition(record) else otherwise).run(record, context),
    )
