"""Calling the core: statuses become exceptions, and a callback's exception crosses C intact."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from types import TracebackType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._gof import ffi, lib

Handle: TypeAlias = Any
# Rewords a message of the core in the caller's labels, given the bin that it concerns or -1.
BinNamer: TypeAlias = Callable[[str, int], str]

VERSION: str = ffi.string(lib.gof_version()).decode()
STREAM_VERSION: int = lib.gof_stream_version()

_EXCEPTIONS: dict[int, type[BaseException]] = {
    lib.GOF_ERROR_MEMORY: MemoryError,
    lib.GOF_ERROR_CANCELLED: KeyboardInterrupt,
    lib.GOF_ERROR_VERSION: RuntimeError,
}
_C_TYPES = {"d": "double[]", "l": "int64_t[]", "q": "int64_t[]"}

# Callbacks run on the calling thread, so an exception waits here until its call returns.
_pending = threading.local()


def _hold(kind: type[BaseException], value: BaseException, traceback: TracebackType | None) -> None:
    _pending.__dict__.setdefault("exception", value.with_traceback(traceback))


def callback(function: Callable[..., int]) -> None:
    """Bind a function to the C callback of its name. An exception in it ends the call."""
    ffi.def_extern(error=1, onerror=_hold)(function)


def text(pointer: Any) -> str:
    return str(ffi.string(pointer).decode(errors="replace"))


def core_names(name_of: Callable[[int], Any]) -> Iterator[str]:
    """The names that the core gives for 0, 1, 2 and so on, until it gives NULL."""
    at = 0
    while (name := name_of(at)) != ffi.NULL:
        yield text(name)
        at += 1


def call(function: Any, *arguments: Any, namer: BinNamer | None = None) -> None:
    """Call a function of gof.h that ends in a gof_error, and raise what it reports."""
    error = ffi.new("gof_error *")
    try:
        status = function(*arguments, error)
    finally:
        # Taken even if Ctrl-C lands just here, lest a later call raise it.
        exception = _pending.__dict__.pop("exception", None)
    if exception is not None:
        raise exception
    if status != lib.GOF_OK:
        message = text(error.message)
        raise _EXCEPTIONS.get(status, ValueError)(namer(message, error.bin) if namer else message)


class Created:
    """Holds the handle that `function` creates, for the length of a with block."""

    def __init__(
        self, kind: str, function: Any, *arguments: Any, namer: BinNamer | None = None
    ) -> None:
        self._out = ffi.new(f"{kind} **")
        self._free = getattr(lib, f"{kind}_free")
        call(function, *arguments, self._out, namer=namer)

    def __enter__(self) -> Handle:
        return self._out[0]

    def __exit__(self, *exception: object) -> None:
        handle, self._out[0] = self._out[0], ffi.NULL
        self._free(handle)

    def share(self) -> Handle:
        """Return an owner of the handle, which is then freed with that and not with the block."""
        handle, self._out[0] = self._out[0], ffi.NULL
        return ffi.gc(handle, self._free)

    # Ctrl-C can land after the core has returned a handle and before the block has begun.
    __del__ = __exit__


def new_model(function: Any, *arguments: Any, namer: BinNamer | None = None) -> Handle:
    """Create a gof_model that is freed with the object returned."""
    out = ffi.new("gof_model **")
    call(function, *arguments, out, namer=namer)
    return ffi.gc(out[0], lib.gof_model_free)


def pointer(array: NDArray[Any] | None) -> Any:
    """Lend an int64 or float64 array to C. The pointer keeps its memory alive."""
    if array is None:
        return ffi.NULL
    usable = array.flags.c_contiguous and array.flags.aligned
    return ffi.from_buffer(_C_TYPES[array.dtype.char], array if usable else array.copy())


def viewed(owner: Handle, source: Any, size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """A read-only array over memory of `owner`, which it keeps alive."""
    kept = ffi.gc(source, lambda _: owner)
    memory = memoryview(ffi.buffer(kept, size * np.dtype(dtype).itemsize))
    return np.frombuffer(memory.toreadonly(), dtype)


def copied(source: Any, size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """Copy a C array into an array that cannot be made writeable."""
    size_in_bytes = size * np.dtype(dtype).itemsize
    return np.frombuffer(ffi.buffer(source, size_in_bytes)[:] if size else b"", dtype)
