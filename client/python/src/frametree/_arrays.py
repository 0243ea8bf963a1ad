"""Converts the caller's arrays to and from the protocol's packed data."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._errors import Invalid


def _array(values: ArrayLike, what: str) -> NDArray[Any]:
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        raise Invalid(f"{what} has masked values: fill them or leave them out")
    try:
        return np.asarray(values)
    except ValueError as error:
        raise Invalid(f"{what} is not an array: {error}") from None


def instants(times: ArrayLike) -> NDArray[np.int64]:
    """Converts to little-endian int64. A value that does not fit exactly is refused."""
    array = _array(times, "times")
    if array.size and array.dtype.kind not in "iu":
        raise Invalid(f"times must be integers of nanoseconds within int64, not {array.dtype}")
    if array.size and int(array.max()) >= 2**63:
        raise Invalid(f"times holds {array.max()}, which is past int64")
    return array.astype("<i8", copy=False)


def triples(data: ArrayLike) -> NDArray[np.floating[Any]]:
    """Converts to little-endian floats. float32 stays float32, and the rest become float64."""
    array = _array(data, "data")
    if array.shape == (0,):
        array = array.reshape(0, 3)
    if array.dtype.kind not in "fiu" or array.shape[-1:] != (3,):
        raise Invalid(f"data must be real numbers shaped (..., 3), not {array.dtype} {array.shape}")
    return array.astype("<f4" if array.dtype.type is np.float32 else "<f8", copy=False)


def result_dtype(data: NDArray[Any], wanted: DTypeLike) -> tuple[str, str]:
    """Returns the type of a transform's result, as NumPy names it and as the protocol asks it."""
    try:
        result = data.dtype if wanted is None else np.dtype(wanted).newbyteorder("<")
    except TypeError:
        raise Invalid(f"dtype {wanted!r} is not a NumPy type") from None
    if result == data.dtype:
        return result.str, f"f{8 * result.itemsize}"
    if result.str == "<f8":
        return result.str, "f32_to_f64"
    raise Invalid(f"dtype must be float64, or float32 for float32 data, not {result}")


def unpack(packed: bytes, dtype: str, shape: tuple[int, ...]) -> NDArray[Any]:
    """Returns a copy, because an array over `bytes` would be read-only."""
    return np.frombuffer(packed, dtype).reshape(shape).copy()
