"""Loads a URDF robot, a glTF scene or an export, as `frametree load` does."""

import os
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _extension
from ._call import Call, method, unchanged
from ._errors import Invalid
from ._types import Change

if TYPE_CHECKING:
    from ._native import Handle

File: TypeAlias = str | os.PathLike[str] | bytes

_MAX_WARNINGS = 20


class LoadWarning(UserWarning):
    """A file was loaded, but has something that may not be what its author meant."""


@dataclass(frozen=True)
class Loaded:
    """What `load` did."""

    frames: list[str]  # those of the file, with the prefix
    joints: list[str]  # those that can be driven, so without the ones that mimic another
    roots: list[str]
    removed: list[str]  # by `replace`
    warnings: list[str]
    changes: list[Change]  # one for each write


class _Loads:
    @method
    def load(
        self, file: File, *, prefix: str | None = None, parent: str | None = None,
        replace: bool = False, z_up: bool = False, snap: bool = False, note: str | None = None,
        if_revision: int | None = None, dry_run: bool | None = None,
    ) -> Call[Loaded]:
        """Loads a URDF, glTF or export. `file` is a path, or the content as bytes.

        The options are those of `frametree load`. A file with a fault is `Invalid`, and changes
        nothing. It needs the native part.
        """
        if isinstance(file, str) and file.lstrip("\ufeff \t\r\n").startswith(("<", "{")):
            raise Invalid("a str is taken as a path; pass the content as bytes: text.encode()")
        is_path = not isinstance(file, bytes)
        content = os.fsencode(file)
        texts = [prefix, parent, os.fsdecode(file) if is_path else None]
        if any("\0" in text for text in texts if text):
            raise Invalid("a path, a prefix or a parent cannot contain a NUL")
        edit = {"note": note, "if_revision": if_revision, "dry_run": dry_run}
        params = content, is_path, prefix, parent, replace, z_up, snap, edit
        return Call("load", params, unchanged, "edit")


def run(call: Call[Any], into: "Handle | tuple[object, ...]") -> Loaded:
    """`into` is a tree, or the settings for a connection of the C library."""
    loaded = Loaded(*_extension.require("load").load(into, *call.params))
    for warning in loaded.warnings[:_MAX_WARNINGS]:
        warnings.warn(warning, LoadWarning, stacklevel=4)
    return loaded
