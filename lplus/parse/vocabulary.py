"""Which names are types or templates at the current point of the text."""

from __future__ import annotations

from typing import NamedTuple


class Words(NamedTuple):
    types: set[str]
    templates: set[str]
    modules: set[str]


class Vocabulary:
    """Types stay known to the end of the text; a variable or template parameter overrides them while in scope."""

    def __init__(self, library: Words | None) -> None:
        self.words = Words(*(set(each) for each in library)) if library else Words(set(), set(), set())
        self._scopes: list[dict[str, bool]] = [{}, {}]  # for each open brace: its block, then its current statement
        self._parentheses = [0]

    def is_type(self, name: str) -> bool:
        override = self._override(name)
        return name in self.words.types if override is None else override

    def is_template(self, name: str) -> bool:
        return name in self.words.templates and self._override(name) is None

    def declare_type(self, name: str) -> None:
        self.words.types.add(name)
        if self._override(name) is False:
            self._scopes[-2][name] = True

    def declare_template(self, name: str) -> None:
        self.words.templates.add(name)
        for scope in self._scopes:
            scope.pop(name, None)

    def declare_type_parameter(self, name: str) -> None:
        self._scopes[-1][name] = True

    def declare_variable(self, name: str) -> None:
        if self.is_type(name) or name in self.words.templates:
            self._scopes[-1 if self._parentheses[-1] else -2][name] = False

    def follow(self, symbol: str) -> None:
        """Track scopes by the punctuation that opens and closes them."""
        if symbol == "(":
            self._parentheses[-1] += 1
        elif symbol == ")":
            self._parentheses[-1] = max(0, self._parentheses[-1] - 1)
        elif symbol == "{":
            self._scopes += {}, {}
            self._parentheses.append(0)
        elif symbol == "}" and len(self._parentheses) > 1:
            del self._scopes[-2:], self._parentheses[-1]

    def end_statement(self) -> None:
        if not self._parentheses[-1]:
            self._scopes[-1].clear()

    def abandon_statement(self) -> None:
        self._parentheses[-1] = 0
        self.end_statement()

    def _override(self, name: str) -> bool | None:
        for scope in reversed(self._scopes):
            if name in scope:
                return scope[name]
        return None
