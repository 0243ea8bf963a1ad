"""The daemon's address and the client's identity, from arguments or the environment."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from . import _tls
from ._errors import Invalid
from ._text import read_text

FilePath: TypeAlias = str | os.PathLike[str]

DEFAULT_ADDRESS = "127.0.0.1:7311"
_DEFAULT_TIMEOUT = 10.0
_HOST_AND_PORT = re.compile(r"(?:\[([^\[\]\s]+)\]|([^\[\]\s:/]+)):([0-9]{1,5})")


@dataclass(frozen=True)
class Settings:
    address: str
    endpoint: str | tuple[str, int]  # a Unix socket's path, or a host and a port
    name: str | None
    timeout: float  # seconds of silence
    probes: bool  # whether a daemon that is frozen is given up on before that
    token: str | None = field(repr=False)
    uses_tls: bool
    tls_ca: str | None  # None stands for the system's certificates.

    def for_native(self) -> tuple[object, ...]:
        """The members of the C library's ftree_client_options."""
        if any("\0" in text for text in (self.address, self.token, self.name) if text):
            raise Invalid("an address, a token or a name cannot contain a NUL")
        tls_ca = self.tls_ca and os.fsencode(self.tls_ca)
        timeout = 0 if self.probes else min(self.timeout, 1e6)  # 0 is the library's default.
        return self.address, self.token or "", self.name, timeout, tls_ca


def resolve(
    address: str | None, token: str | None, name: str | None, timeout: float | None,
    tls_ca: FilePath | None,
) -> Settings:
    if timeout is not None and not timeout > 0:
        raise Invalid(f"timeout must be a positive number of seconds, not {timeout!r}")
    if address is None:
        address = os.environ.get("FRAMETREE_SERVER") or DEFAULT_ADDRESS
    if token is None:
        token = os.environ.get("FRAMETREE_TOKEN") or _token_from_file()
    endpoint, uses_tls = _endpoint(address), address.startswith("tls:")
    ca_file = _ca_file(tls_ca) if uses_tls else None
    return Settings(
        address, endpoint, name, timeout or _DEFAULT_TIMEOUT, timeout is None, token or None,
        uses_tls, ca_file,
    )


def _endpoint(address: str) -> str | tuple[str, int]:
    if address.startswith("unix:") and (path := address.removeprefix("unix:")):
        return path
    parts = _HOST_AND_PORT.fullmatch(address.removeprefix("tls:"))
    if parts and 0 < int(parts[3]) < 65536:
        return parts[1] or parts[2], int(parts[3])
    raise Invalid(
        f"the address {address!r} is not HOST:PORT, [IPV6]:PORT, tls:HOST:PORT or unix:PATH"
    )


def _ca_file(given: FilePath | None) -> str | None:
    if given is None and not (given := os.environ.get("FRAMETREE_TLS_CA")):
        return None
    path = str(Path(given).absolute())  # The program may change its directory later.
    _tls.context(path)  # A bad file is reported now, even if the client is lazy.
    return path


def _token_from_file() -> str | None:
    path = os.environ.get("FRAMETREE_TOKEN_FILE")
    if not path:
        return None
    token = read_text(path, "FRAMETREE_TOKEN_FILE").strip()
    if not token:
        raise Invalid(f"FRAMETREE_TOKEN_FILE {path!r} is empty")
    return token
