"""From Python's own data to what the native module takes."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._error import Error

Content = bytes | bytearray | str | NDArray[Any]


def dumps(data: Any) -> str:
    """As JSON, with NumPy's numbers and arrays as plain ones, and a path as its text."""

    def plain(value: object) -> object:
        if isinstance(value, np.generic | np.ndarray):
            return value.tolist()
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, Mapping):
            return dict(value)
        raise TypeError(f"a {type(value).__name__} cannot be part of a problem or an option")

    return json.dumps(data, default=plain, indent=1)


def name_for(array: NDArray[Any], stem: str) -> str:
    """An array of bytes with three or four channels is a picture. Any other holds the numbers of tiles."""
    is_picture = array.ndim == 3 and array.dtype == np.uint8 and array.shape[2] in (3, 4)
    return stem + (".png" if is_picture else ".csv")


def with_arrays_as_files(data: Any, files: dict[str, Content]) -> Any:
    """A problem in which each array that stands in place of a file's name is moved to `files`."""
    if isinstance(data, list | tuple):
        return [with_arrays_as_files(item, files) for item in data]
    if not isinstance(data, Mapping):
        return data
    moved = {key: with_arrays_as_files(value, files) for key, value in data.items()}
    for key in ("file", "art", "mask", "fill"):
        if isinstance(array := moved.get(key), np.ndarray):
            moved[key] = name_for(array, f"array-{len(files)}")
            files[moved[key]] = array
    return moved


def native_files(files: Mapping[str, Content]) -> _native.Files:
    native = _native.Files()
    for name, content in files.items():
        if not isinstance(content, np.ndarray):
            native.add(name, content.encode() if isinstance(content, str) else content)
        elif name.endswith(".png") and name_for(content, "") == ".png":
            rgba = np.full((*content.shape[:2], 4), 255, np.uint8)
            rgba[..., : content.shape[2]] = content
            native.add_pixels(name, content.shape[1::-1], rgba.tobytes())
        elif content.ndim in (2, 3) and content.dtype.kind in "iub":
            native.add_grid(name, (*content.shape[::-1], 1)[:3], content.astype(np.int64).ravel().tolist())
        else:
            raise Error(
                f"{name}: an array is whole numbers by [y, x] or [z, y, x], or bytes by [y, x, channel]"
            )
    return native
