"""The client for asyncio."""

import asyncio
import dataclasses
import weakref
from collections.abc import Callable, Coroutine, Iterable
from typing import Any, Literal

from . import _joint_set, _load
from ._async_connection import connect
from ._async_session import AsyncSession
from ._async_subscription import AsyncSubscription
from ._call import Awaiting, Call, options
from ._joint_set import JointSet
from ._remote import _Remote, subscription
from ._settings import FilePath, resolve
from ._types import Format


class AsyncClient(_Remote, Awaiting):
    """Has the arguments and the methods of `Client`, as coroutines.

    It connects at `async with` or at the first call. All tasks share one connection, on which
    requests leave in the order of their calls and many can be in flight. Cancelling a call drops
    its reply; a write that was already sent is still made.
    """

    def __init__(
        self, address: str | None = None, *, token: str | None = None, name: str | None = None,
        timeout: float | None = None, lazy: bool = False, tls_ca: FilePath | None = None,
    ) -> None:
        self._session = AsyncSession(resolve(address, token, name, timeout, tls_ca))
        self._subscriptions: weakref.WeakSet[AsyncSubscription] = weakref.WeakSet()
        self._lazy = lazy

    @property
    def address(self) -> str:
        return self._session.settings.address

    async def close(self) -> None:
        """Sends what is queued, and closes its connection and subscriptions for good."""
        for each in list(self._subscriptions):
            each.close()
        await self._session.close()

    async def __aenter__(self) -> "AsyncClient":
        if not self._lazy:
            await self._session.connection()
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    def __repr__(self) -> str:
        return f"AsyncClient({self.address!r})"

    async def _run(self, describe: Callable[[], Call[Any]]) -> Any:
        call = describe()
        if call.method != "load":
            return await self._session.run(call)
        await self.info()  # The load has a connection of its own, so earlier writes go first.
        return await asyncio.to_thread(_load.run, call, self._session.settings.for_native())

    async def hello(self, *, name: str | None = None, token: str | None = None) -> dict[str, Any]:
        """Changes the name or the token for all later calls, unless refused. Returns `info()`."""
        self._session.check_open()
        settings = dataclasses.replace(self._session.settings, **options(name=name, token=token))
        (await connect(settings)).close()
        self._session.settings = settings
        return await self.info()

    def prepare_joints(self, joints: Iterable[str]) -> JointSet[Coroutine[Any, Any, None]]:
        """Returns a set whose `write` takes the positions of these joints as one array."""
        return _joint_set.over_socket(joints, self.set_joints)

    def subscribe(
        self, target: str | None, sources: Iterable[str] | None = None, *,
        time: Literal["latest", "common"] | None = None, format: Format | None = None,
        max_rate: float | None = None, max_gap: float | None = None, strict: bool | None = None,
    ) -> AsyncSubscription:
        """Follows the sources' poses. Use the result with `async for`, `async with` or `await`."""
        self._session.check_open()
        made = AsyncSubscription(self._session.settings, subscription(
            target, sources, time=time, format=format, max_rate=max_rate, max_gap=max_gap,
            strict=strict,
        ))
        self._subscriptions.add(made)
        return made

    async def unsubscribe(self, subscription: AsyncSubscription) -> None:
        """The same as `subscription.close()`."""
        subscription.close()
