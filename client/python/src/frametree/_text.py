"""Reads the small text files that settings name."""

import codecs

from ._errors import Invalid

_MAX_BYTES = 4 << 20


def read_text(path: str, what: str, errors: str = "strict") -> str:
    """Takes UTF-8, or UTF-16 with a byte-order mark. `errors` is as in `bytes.decode`."""
    try:
        with open(path, "rb") as file:
            saved = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise Invalid(f"cannot read {what} {path!r}: {getattr(error, 'strerror', error)}") from None
    if len(saved) > _MAX_BYTES:
        raise Invalid(f"{what} {path!r} is larger than 4 MiB")
    is_wide = saved.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return saved.decode("utf-16" if is_wide else "utf-8-sig", errors)
    except UnicodeError:
        raise Invalid(f"{what} {path!r} is not UTF-8 text") from None
