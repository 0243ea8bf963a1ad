"""The daemon's address and the client's identity, from arguments or the environment."""

import codecs
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from ._errors import Invalid

DEFAULT_ADDRESS = "127.0.0.1:7311"
_HOST_AND_PORT = re.compile(r"(?:\[([^\[\]\s]+)\]|([^\[\]\s:/]+)):([0-9]{1,5})")


@dataclass(frozen=True)
class Settings:
    address: str
    endpoint: str | tuple[str, int]  # a Unix socket's path, or a host and a port
    name: str | None
    timeout: float  # seconds of silence
    token: str | None = field(repr=False)

    def for_native(self) -> tuple[object, ...]:
        """The members of the C library's ftree_client_options."""
        if any("\0" in text for text in (self.address, self.token, self.name) if text):
            raise Invalid("an address, a token or a name cannot hold a NUL")
        return self.address, self.token or "", self.name, min(self.timeout, 1e6)


def resolve(address: str | None, token: str | None, name: str | None, timeout: float) -> Settings:
    if not timeout > 0:
        raise Invalid(f"timeout must be a positive number of seconds, not {timeout!r}")
    if address is None:
        address = os.environ.get("FRAMETREE_SERVER") or DEFAULT_ADDRESS
    if token is None:
        token = os.environ.get("FRAMETREE_TOKEN") or _token_from_file()
    return Settings(address, _endpoint(address), name, timeout, token or None)


def _endpoint(address: str) -> str | tuple[str, int]:
    if address.startswith("unix:") and (path := address.removeprefix("unix:")):
        return path
    if (parts := _HOST_AND_PORT.fullmatch(address)) and 0 < int(parts[3]) < 65536:
        return parts[1] or parts[2], int(parts[3])
    raise Invalid(f"the address {address!r} is not HOST:PORT, [IPV6]:PORT or unix:PATH")


def _token_from_file() -> str | None:
    path = os.environ.get("FRAMETREE_TOKEN_FILE")
    if not path:
        return None
    try:
        saved = Path(path).read_bytes()
        is_wide = saved.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        token = saved.decode("utf-16" if is_wide else "utf-8-sig").strip()
    except OSError as error:
        raise Invalid(f"cannot read FRAMETREE_TOKEN_FILE {path!r}: {error.strerror}") from None
    except UnicodeError:
        raise Invalid(f"FRAMETREE_TOKEN_FILE {path!r} is not UTF-8 text") from None
    if not token:
        raise Invalid(f"FRAMETREE_TOKEN_FILE {path!r} is empty")
    return token
