"""A Pygments lexer. It reads generated word lists, so that highlighting never loads the compiler."""

from __future__ import annotations

import json
import os
import re
from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, default, include
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text, Whitespace

from lplus.editing import patterns
from lplus.editing.patterns import NAME, any_of

with open(os.path.join(os.path.dirname(__file__), "words.json"), encoding="utf-8") as _file:
    _WORDS: dict[str, list[str]] = json.load(_file)
_FORMS = patterns.Patterns(_WORDS)

# Each is a standard token type, so that every style and style sheet has a colour for it.
MODULE, BUILT_IN_MODULE, PREDECESSOR, PHASE = Name.Class, Name.Builtin.Pseudo, Name.Tag, Name.Decorator
CONTEXT, RULE_KEYWORD = Operator.Word, Keyword.Namespace


class LplusLexer(RegexLexer):
    """For L+C, the language of lpfg, with the additions of lplus."""

    name = "L+C"
    aliases = ["lplus", "l+c"]
    filenames = ["*.lplus"]  # Pygments would give us every lex file if *.l were here
    mimetypes = ["text/x-lplus"]

    tokens: ClassVar[dict[str, list[Any]]] = {
        "space": [
            (
                r"^([ \t]*)(#[ \t]*include)([ \t]*)(<[^>\n]*>|\"[^\"\n]*\")",
                bygroups(Whitespace, Comment.Preproc, Whitespace, Comment.PreprocFile),
            ),
            (r"^([ \t]*)(#[ \t]*\w*)", bygroups(Whitespace, Comment.Preproc), "directive"),
            (r"\n|[^\S\n]+|\\[ \t]*\n", Whitespace),
            include("comments"),
        ],
        "comments": [
            (r"//(?:\\[ \t]*\n|[^\n])*", Comment.Single),
            (r"/\*[\s\S]*?(?:\*/|\Z)", Comment.Multiline),
        ],
        "directive": [
            (r"\n", Whitespace, "#pop"),
            (r"[^\S\n]+|\\[ \t]*\n", Whitespace),
            include("comments"),
            include("words"),
        ],
        # The start of an item at the top level: only here are headings and predecessors looked for.
        "root": [
            include("space"),
            (_FORMS.module_list, bygroups(RULE_KEYWORD, Whitespace, Punctuation), "modules"),
            (_FORMS.heading, bygroups(RULE_KEYWORD, Whitespace, Punctuation)),
            (_FORMS.phase, bygroups(RULE_KEYWORD, Whitespace, PHASE, Whitespace, RULE_KEYWORD)),
            (_FORMS.module, bygroups(RULE_KEYWORD, Whitespace, MODULE), "item"),
            (_FORMS.exposed, RULE_KEYWORD, "item"),
            (_FORMS.group, RULE_KEYWORD, "group"),
            (_FORMS.group_end, RULE_KEYWORD),
            (rf"(?={_FORMS.predecessor}|{_FORMS.part_of_predecessor}//)", Text, "predecessor"),
            (r"[:;}]", Punctuation),
            (_FORMS.produce, RULE_KEYWORD, "modules"),
            default("item"),
        ],
        "item": [
            (r"\{", Punctuation, ("#pop", "block")),
            (r";", Punctuation, "#pop"),
            include("code"),
        ],
        "group": [(r"::", Punctuation), (r":", Punctuation, "#pop"), include("code")],
        "predecessor": [
            include("space"),
            (patterns.ARROW, CONTEXT),
            (NAME, PREDECESSOR),
            (r"\(", Punctuation, "parentheses"),
            default("#pop"),
        ],
        "block": [
            (_FORMS.top_level, Text, "#pop"),
            (r"\{", Punctuation, "#push"),
            (r"\}", Punctuation, "#pop"),
            include("code"),
        ],
        "parentheses": [
            (r"\(", Punctuation, "#push"),
            (r"\)", Punctuation, "#pop"),
            (r"\{", Punctuation, "block"),
            (r"(?=[;}])", Text, "#pop"),
            include("code"),
        ],
        "modules": [
            include("space"),
            (any_of(_WORDS["modules"]), BUILT_IN_MODULE),
            (_FORMS.plain_name, MODULE),
            (r"\(", Punctuation, "parentheses"),
            default("#pop"),
        ],
        "code": [
            include("space"),
            (_FORMS.produce, RULE_KEYWORD, "modules"),
            (rf"({any_of(_WORDS['context_tests'])})(\s*)(\()", bygroups(CONTEXT, Whitespace, Punctuation), "modules"),
            (_FORMS.run, bygroups(RULE_KEYWORD, Whitespace, PHASE)),
            include("words"),
        ],
        "words": [
            (r'R"(\w{0,16})\([\s\S]*?\)\1"|"(?:\\[\s\S]|[^"\\\n])*+"?', String),
            (patterns.CHARACTER, String.Char),
            (patterns.NUMBER, Number),
            (rf"(\.|->)({NAME})", bygroups(Punctuation, Name)),
            (any_of(_WORDS["successors"]), RULE_KEYWORD),
            (any_of(_WORDS["context_tests"]), CONTEXT),
            (any_of(_WORDS["primitive_types"] + _WORDS["types"] + _WORDS["standard_types"]), Keyword.Type),
            (any_of(_WORDS["storage"] + _WORDS["statements"]), Keyword),
            (any_of(_WORDS["values"]), Keyword.Constant),
            (any_of(_WORDS["constants"] + _WORDS["standard_constants"]), Name.Constant),
            (any_of(_WORDS["functions"] + _WORDS["standard_functions"]) + r"(?=\s*\()", Name.Builtin),
            (NAME + r"(?=\s*\()", Name.Function),
            (NAME, Name),
            (patterns.OPERATOR, Operator),
            (r"[()\[\]{};:,.#]", Punctuation),
            (r".", Text),  # an Error would make Sphinx drop the whole block, and text under `#if 0` may be anything
        ],
    }

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"stripnl": False, **options})

    @staticmethod
    def analyse_text(text: str) -> float:
        ours, another = (
            re.search(each, text, re.M) for each in (patterns.LOOKS_LIKE_LPLUS, patterns.LOOKS_LIKE_ANOTHER)
        )
        return 0.9 if ours and not another else 0.0
