"""The blocking client."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any, Literal

from . import _joint_set, _load
from ._call import Blocking, Call, options
from ._connection import Connection
from ._joint_set import JointSet
from ._remote import _Remote, subscription
from ._session import Session
from ._settings import FilePath, resolve
from ._subscription import Subscription
from ._types import Format


class Client(_Remote, Blocking):
    """A client of frametreed. Each method is the protocol's method of the same name.

    `address` is HOST:PORT, [IPV6]:PORT, tls:HOST:PORT or unix:PATH; its default is
    $FRAMETREE_SERVER, or else 127.0.0.1:7311. `token` defaults to $FRAMETREE_TOKEN, or else to what
    the file $FRAMETREE_TOKEN_FILE holds. `tls_ca` is a file of the certificates to trust; its
    default is $FRAMETREE_TLS_CA, or else the system's. `name` is shown under `publishers`.
    `timeout` is how many seconds the daemon may be silent, in addition to a read's own wait. By
    default that is 10, but a daemon that is frozen is given up on after about 1, except in an edit.
    With `lazy`, the client connects at the first call.

    Threads and forked processes may share a client: each gets a connection of its own. If that
    breaks, the next call reconnects. A read that was cut off is sent once more. A write is never
    sent again: it raises `NoReply`.
    """

    def __init__(
        self, address: str | None = None, *, token: str | None = None, name: str | None = None,
        timeout: float | None = None, lazy: bool = False, tls_ca: FilePath | None = None,
    ) -> None:
        self._session = Session(resolve(address, token, name, timeout, tls_ca))
        if not lazy:
            self._session.connection()

    @property
    def address(self) -> str:
        return self._session.settings.address

    def close(self) -> None:
        """Closes its connections and subscriptions. The client cannot be used again."""
        self._session.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Client({self.address!r})"

    def _run(self, describe: Callable[[], Call[Any]]) -> Any:
        call = describe()
        if call.method != "load":
            return self._session.run(call)
        self.info()  # The load has a connection of its own, so earlier writes must land first.
        return _load.run(call, self._session.settings.for_native())

    def hello(self, *, name: str | None = None, token: str | None = None) -> dict[str, Any]:
        """Changes the name or the token for all later calls, unless refused. Returns `info()`."""
        self._session.check_open()
        settings = dataclasses.replace(self._session.settings, **options(name=name, token=token))
        Connection(settings).close()
        self._session.settings = settings
        return self.info()

    def prepare_joints(self, joints: Iterable[str]) -> JointSet[None]:
        """Returns a set whose `write` takes the positions of these joints as one array."""
        return _joint_set.over_socket(joints, self.set_joints)

    def subscribe(
        self, target: str | None, sources: Iterable[str] | None = None, *,
        time: Literal["latest", "common"] | None = None, format: Format | None = None,
        max_rate: float | None = None, max_gap: float | None = None, strict: bool | None = None,
    ) -> Subscription:
        """Follows the sources' poses, at most `max_rate` times a second. They need not exist."""
        self._session.check_open()
        return self._session.own(Subscription(self._session.settings, subscription(
            target, sources, time=time, format=format, max_rate=max_rate, max_gap=max_gap,
            strict=strict,
        )))

    def unsubscribe(self, subscription: Subscription) -> None:
        """The same as `subscription.close()`."""
        subscription.close()
