"""A table of things that users choose by name: algorithms, search problems, file layouts.

Dispatch, defaults, help texts and the lists in error messages all follow from it.
"""

from collections.abc import Iterator
from typing import Generic, Protocol, TypeVar

from .errors import InputError
from .exact import brief


class Member(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def summary(self) -> str: ...


M = TypeVar("M", bound=Member)


class Registry(Generic[M]):
    """`what` is the word for one member. The first member is the default."""

    def __init__(self, what: str, *members: M) -> None:
        self.what = what
        self._members = {member.name: member for member in members}

    def add(self, member: M) -> None:
        self._members[member.name] = member

    def __iter__(self) -> Iterator[M]:
        return iter(self._members.values())

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._members

    def __getitem__(self, name: object) -> M:
        if name not in self:
            raise InputError(f"the {self.what} must be one of {self.names}, but is {brief(name)}")
        return self._members[str(name)]

    @property
    def default(self) -> M:
        return next(iter(self))

    @property
    def names(self) -> str:
        return ", ".join(self._members)

    @property
    def help(self) -> str:
        return ", ".join(f"{member.name} ({member.summary})" for member in self)
