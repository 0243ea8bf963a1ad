"""Converts the caller's arrays to and from the protocol's packed data."""

import math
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


def _contiguous(array: NDArray[Any]) -> NDArray[Any]:
    return array if array.flags.c_contiguous and array.flags.aligned else array.copy()


def instants(times: ArrayLike) -> NDArray[np.int64]:
    """Converts to little-endian int64. A value that does not fit exactly is refused."""
    array = _array(times, "times")
    if array.size and array.dtype.kind not in "iu":
        raise Invalid(f"times must be integer nanoseconds that fit in int64, not {array.dtype}")
    if array.size and array.dtype.kind == "u" and int(array.max()) >= 2**63:
        raise Invalid(f"times contains {array.max()}, which is too large for int64")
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


def point_instants(times: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.int64]:
    """Returns one instant for each point of a cloud whose points have this shape."""
    array = instants(times)
    if array.ndim == 1 and len(shape) > 1 and array.size == math.prod(shape):
        return array
    try:
        return np.broadcast_to(array, shape)
    except ValueError:
        raise Invalid(f"times has the shape {array.shape}, and the points have {shape}") from None


def reals(values: ArrayLike, shape: tuple[int, ...], what: str) -> NDArray[np.float64]:
    array = _array(values, what)
    if array.dtype.kind not in "fiu" or array.shape != shape:
        raise Invalid(f"{what} must be numbers shaped {shape}, not {array.dtype} {array.shape}")
    return _contiguous(array.astype(np.float64, copy=False))


def finite(values: ArrayLike, shape: tuple[int, ...], what: str) -> NDArray[np.float64]:
    array = reals(values, shape, what)
    if not np.isfinite(array).all():
        raise Invalid(f"{what} contains a NaN or an infinity")
    return array


def pack(array: NDArray[Any]) -> memoryview:
    """The array's bytes, which are copied only if they are scattered or not aligned."""
    return _contiguous(array).reshape(-1).view(np.uint8).data


def unpack(packed: bytes | NDArray[np.uint8], dtype: str, shape: tuple[int, ...]) -> NDArray[Any]:
    """Copies `bytes`, because an array over them would be read-only."""
    array = np.frombuffer(packed, dtype).reshape(shape)
    return array if array.flags.writeable else array.copy()
