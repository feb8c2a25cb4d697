"""Array types, and the attrs field that keeps an array in a frozen record.

The annotations double as kernel signatures: see `gsp_fast.kernels.jit`.
"""

from typing import Annotated, Any, NamedTuple, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray


class Layout(NamedTuple):
    """What a kernel may assume about a C-contiguous array."""

    dtype: str
    dimensions: int = 1
    writable: bool = False


Ints = Annotated[NDArray[np.int64], Layout("int64")]
Floats = Annotated[NDArray[np.float64], Layout("float64")]
Flags = Annotated[NDArray[np.bool_], Layout("bool")]
IntTable = Annotated[NDArray[np.int64], Layout("int64", 2)]
FloatTable = Annotated[NDArray[np.float64], Layout("float64", 2)]

# A kernel writes only to its buffers.
IntBuffer = Annotated[NDArray[np.int64], Layout("int64", writable=True)]
FloatBuffer = Annotated[NDArray[np.float64], Layout("float64", writable=True)]
IntTableBuffer = Annotated[NDArray[np.int64], Layout("int64", 2, writable=True)]
FloatTableBuffer = Annotated[NDArray[np.float64], Layout("float64", 2, writable=True)]

# Half the memory, for the largest arrays.
Indices = Annotated[NDArray[np.int32], Layout("int32")]
IndexBuffer = Annotated[NDArray[np.int32], Layout("int32", writable=True)]

Array = TypeVar("Array", bound=NDArray[Any] | None)


def read_only(array: Array) -> Array:
    """The array itself if it is already read-only, else a contiguous read-only copy."""
    if array is None:
        return array
    frozen: Any = np.asarray(array)
    if frozen.flags.writeable or not frozen.flags.c_contiguous:
        frozen = frozen.copy(order="C")
        frozen.flags.writeable = False
    return frozen  # type: ignore[no-any-return]


_SAME_VALUES = attrs.cmp_using(eq=np.array_equal)


def array_field(default: Any = attrs.NOTHING) -> Any:
    """An attrs field that holds a read-only array, or None, and compares it by value."""
    return attrs.field(default=default, converter=read_only, eq=_SAME_VALUES, hash=False)
