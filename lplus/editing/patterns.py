"""The regular expressions of highlighting, in the syntax that Python and TextMate's Oniguruma share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

NAME = r"[^\W\d]\w*+"
NUMBER = r"(?<!\w)\.?[0-9](?:[eEpP][-+]|[\w.])*"
CHARACTER = r"'(?:\\.|[^'\\\n])++'"
ARROW = r"<<?|>>?"
OPERATOR = r"[-+*/%&|^!=<>~?]"

# Whether a file that ends in .l is L+C. Lex, Lisp and cpfg use that ending too. JavaScript reads these two as well.
LOOKS_LIKE_LPLUS = (
    r"^[ \t]*(?:#[ \t]*include[ \t]*[<\"](?:lpfgall\.h|[^\"\n]*\.lplus)|module[ \t]+\w+[ \t]*[(;]"
    r"|derivation[ \t]+length[ \t]*:.*;|[Aa]xiom[ \t]*:.*;|phase[ \t]+\w+[ \t\w]*:"
    r"|n?produce[ \t]+\w.*;)|\):[ \t{]*produce\b"
)
LOOKS_LIKE_ANOTHER = r"^(?:%%|%\{|[ \t]*[Ll]system[ \t]*:)"


def any_of(words: Iterable[str]) -> str:
    return rf"\b(?:{'|'.join(words)})\b".replace(" ", r"\s+")


class Patterns:
    """Those that depend on the word lists. The L-system's keywords are matched only in the forms that they begin."""

    def __init__(self, words: Mapping[str, list[str]]) -> None:
        reserved = any_of([*words["primitive_types"], *words["storage"], *words["statements"], *words["successors"]])
        self.plain_name = rf"(?!{reserved})\b{NAME}"
        formals = r"\(\s*+(?:\w++\s*+(?:,\s*+\w++\s*+)*+)?\)"
        self._called = rf"{self.plain_name}\s*+{formals}"
        self._parts = rf"(?:(?:{self.plain_name}(?:\s*+{formals})?|{ARROW}|/\*.*?\*/)\s*+)"
        self.heading = rf"({any_of(words['headings'] + words['settings'])})(\s*)(:)(?!:)"
        self.module_list = rf"({any_of(words['module_lists'])})(\s*)(:)(?!:)"
        self.phase = rf"\b(phase)(\s+)({NAME})(\s*)(\w*)(?=\s*:(?!:))"
        self.module = rf"\b(module)(\s+)({NAME})(?=\s*(?:[(;=]|$))"
        self.exposed = rf"{any_of(words['exposed'])}(?=\s+\w[\w:]*+[\s*&]+\w)"
        self.group = rf"{any_of(words['groups'])}(?=\s*[\w(][^;:{{}}=?\n]*:(?!:))"
        self.group_end = any_of(words["group_ends"])
        self.run = rf"\b(run)(\s+)({NAME})(?=\s*;)"
        self.produce = any_of(word for word in words["successors"] if word.endswith("produce"))

    @property
    def predecessor(self) -> str:
        """Modules and arrows, up to the colon of a rule."""
        return rf"{self._parts}++(?=:\s*(?:\{{|produce\b|/[/*]|$))"

    @property
    def top_level(self) -> str:
        """Just before a rule or a phase at the margin. This closes any block that seems open, as one does in a
        half-typed file, or where both branches of an #if open it."""
        return rf"^(?=(?={self._called}){self._parts}++:\s*\{{|phase[ \t]+\w+[ \t\w]*:(?!:))"

    @property
    def part_of_predecessor(self) -> str:
        """A line of a predecessor that goes on in the next, for an engine that sees one line at a time."""
        return rf"(?={self._called}|{ARROW}){self._parts}++(?=$|//)"
