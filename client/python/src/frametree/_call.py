"""Lets each of the protocol's methods be written once, for blocking and for asyncio classes.

A method only describes its request, as a `Call`. The class that it is called on runs that: over a
socket, on an event loop, or on a tree in this process.
"""

import functools
from collections.abc import Callable, Coroutine, Iterable, Mapping
from dataclasses import dataclass
from typing import (
    Any, Concatenate, Generic, Literal, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload,
)

from ._errors import Invalid
from ._types import Change

_P = ParamSpec("_P")
_T = TypeVar("_T")
_Result = TypeVar("_Result", covariant=True)
_Report = TypeVar("_Report", covariant=True)
_Later: TypeAlias = Coroutine[Any, Any, _T]


@dataclass(slots=True)
class Call(Generic[_T]):
    """A request, and how its reply becomes the result.

    `finish` may return another call, for the next page. That goes over the same connection. A read
    that is cut off starts again from its first call, and a write is never repeated.
    """

    method: str
    params: tuple[Any, ...]
    finish: Callable[[Any], "_T | Call[_T]"]
    effect: Literal["read", "write", "unconfirmed write", "edit"] = "read"

    @property
    def wait(self) -> float:
        """The option `timeout`. An invalid one counts as 0, as the daemon refuses it at once."""
        try:
            return max(0.0, float(self.params[-1].get("timeout", 0)))
        except (TypeError, ValueError):
            return 0.0


class Blocking:
    def _run(self, describe: Callable[[], Call[Any]]) -> Any:
        raise NotImplementedError


class Awaiting:
    async def _run(self, describe: Callable[[], Call[Any]]) -> Any:
        raise NotImplementedError


class _Method(Protocol[_P, _T]):  # type: ignore[misc]
    """What a type checker sees of a method."""

    @overload
    def __get__(self, instance: Blocking, owner: object) -> Callable[_P, _T]: ...
    @overload
    def __get__(self, instance: Awaiting, owner: object) -> Callable[_P, _Later[_T]]: ...
    @overload
    def __get__(self, instance: None, owner: object) -> Callable[..., Any]: ...


def method(describe: Callable[Concatenate[Any, _P], Call[_T]]) -> _Method[_P, _T]:
    @functools.wraps(describe)
    def run(self: Any, *args: Any, **kwargs: Any) -> Any:
        return self._run(lambda: describe(self, *args, **kwargs))

    return cast(Any, run)  # type: ignore[no-any-return]


class _Reporting(Protocol[_P, _Result, _Report]):
    @overload
    def __call__(self, *args: Any, dry_run: Literal[True], **kwargs: Any) -> _Report: ...
    @overload
    def __call__(self, *args: Any, report: Literal[True], **kwargs: Any) -> _Report: ...
    @overload
    def __call__(self, *args: Any, dry_run: bool, **kwargs: Any) -> Any: ...
    @overload
    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> _Result: ...


class _ReportingMethod(Protocol[_P, _T]):  # type: ignore[misc]
    @overload
    def __get__(self, instance: Blocking, owner: object) -> _Reporting[_P, _T, Change]: ...

    @overload
    def __get__(
        self, instance: Awaiting, owner: object
    ) -> _Reporting[_P, _Later[_T], _Later[Change]]: ...
    @overload
    def __get__(self, instance: None, owner: object) -> Callable[..., Any]: ...


def reporting_method(
    describe: Callable[Concatenate[Any, _P], Call[_T]]
) -> _ReportingMethod[_P, _T]:
    """For a method that returns a `Change` instead when it has `dry_run` or `report`."""
    return cast(Any, method(describe))  # type: ignore[no-any-return]


# Helpers for describing calls


def options(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def unchanged(reply: Any) -> Any:
    return reply


def entries(given: Mapping[str, object] | Iterable[Mapping[str, object]]) -> list[object]:
    return [given] if isinstance(given, Mapping) else list(given)


def names(given: Iterable[str] | None, what: str) -> list[str] | None:
    if isinstance(given, (str, bytes)):
        raise Invalid(f"{what} must be a list of names, such as [{given!r}]")
    return None if given is None else list(given)


def name_or_names(given: str | Iterable[str]) -> object:
    is_list = isinstance(given, Iterable) and not isinstance(given, (str, bytes))
    return list(given) if is_list else given
