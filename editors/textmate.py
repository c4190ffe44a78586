"""The TextMate grammar."""

from __future__ import annotations

from collections.abc import Mapping

from lplus.editing import patterns
from lplus.editing.patterns import NAME, any_of

Rule = dict[str, object]

_KEYWORD, _MODULE, _PHASE = "keyword.control.lsystem", "entity.name.type.module", "entity.name.function.phase"
_CONTEXT = "keyword.control.context"
_ITEM_START = r"(?:^|(?<=[;}])|(?<=[^:]:)|(?<=\*/))\s*"
_END_OF_DIRECTIVE = r"(?<!\\)(?=\n|$)(?<!\\\n)"


def _match(pattern: str, scope: str) -> Rule:
    return {"match": pattern, "name": f"{scope}.lplus"}


def _groups(*scopes: str) -> dict[str, object]:
    return {str(number): {"name": f"{scope}.lplus"} for number, scope in enumerate(scopes, 1) if scope}


def _parts(pattern: str, *scopes: str) -> Rule:
    return {"match": pattern, "captures": _groups(*scopes)}


def _include(*names: str) -> list[Rule]:
    return [{"include": f"#{name}"} for name in names]


def _region(begin: str, end: str, scope: str, inside: list[Rule], *opening: str) -> Rule:
    region: Rule = {"begin": begin, "end": end, "name": f"{scope}.lplus", "patterns": inside}
    return region | ({"beginCaptures": _groups(*opening)} if opening else {})


def _top_level(forms: patterns.Patterns) -> list[Rule]:
    in_predecessor = [
        *_include("comments"),
        _region(r"\(", r"\)", "meta.parameters", [_match(NAME, "variable.parameter")]),
        _match(patterns.ARROW, _CONTEXT),
        _match(NAME, "entity.name.tag.predecessor"),
    ]
    return [
        _region(_ITEM_START + forms.module_list, r"(?=[;{}])", "meta.modules", _include("modules"), _KEYWORD),
        _parts(_ITEM_START + forms.heading, _KEYWORD),
        _parts(_ITEM_START + forms.phase, _KEYWORD, "", _PHASE, "", _KEYWORD),
        _parts(_ITEM_START + forms.module, _KEYWORD, "", _MODULE),
        _parts(f"{_ITEM_START}({forms.exposed}|{forms.group}|{forms.group_end})", _KEYWORD),
        {
            "match": f"{_ITEM_START}({forms.predecessor}|{forms.part_of_predecessor})",
            "captures": {"1": {"name": "meta.predecessor.lplus", "patterns": in_predecessor}},
        },
    ]


def _words(words: Mapping[str, list[str]]) -> list[Rule]:
    """What opens no bracket, and so is safe in a macro, whose brackets need not balance."""
    called = r"(?=\s*\()"
    return [
        _region(r'\bR"(\w{0,16})\(', r'\)\1"', "string.quoted.raw", []),
        _region('"', f'"|{_END_OF_DIRECTIVE}', "string.quoted.double", [_match(r"\\.", "constant.character.escape")]),
        _match(patterns.CHARACTER, "string.quoted.single"),
        _match(patterns.NUMBER, "constant.numeric"),
        _parts(rf"(?:\.|->)(?:({NAME}){called}|({NAME}))", "entity.name.function.member", "variable.other.member"),
        _match(any_of(words["successors"]), _KEYWORD),
        _match(any_of(words["context_tests"]), _CONTEXT),
        _match(any_of(words["primitive_types"]), "storage.type"),
        _match(any_of(words["storage"]), "storage.modifier"),
        _match(any_of(words["statements"]), "keyword.control"),
        _match(any_of(words["values"]), "constant.language"),
        _match(any_of(words["types"]), "support.type.builtin"),
        _match(any_of(words["standard_types"]), "support.type.standard"),
        _match(any_of(words["constants"]), "support.constant.builtin"),
        _match(any_of(words["standard_constants"]), "support.constant.standard"),
        _match(any_of(words["functions"]) + called, "support.function.builtin"),
        _match(any_of(words["standard_functions"]) + called, "support.function.standard"),
        _match(rf"\b{NAME}{called}", "entity.name.function"),
        _match(rf"\b{NAME}", "variable.other"),
        _match(patterns.OPERATOR, "keyword.operator"),
    ]


def grammar(words: Mapping[str, list[str]]) -> Rule:
    forms = patterns.Patterns(words)
    directive, modules = "keyword.control.directive", _include("modules")
    repository = {
        "comments": [
            _region("//", _END_OF_DIRECTIVE, "comment.line.double-slash", []),
            _region(r"/\*", r"\*/", "comment.block", []),
        ],
        "directives": [
            _parts(r"^\s*(#\s*include)\s*(<[^>]*>|\"[^\"]*\")", directive, "string.quoted.other.include"),
            _region(r"^\s*(#\s*\w*)", _END_OF_DIRECTIVE, "meta.preprocessor", _include("comments", "words"), directive),
        ],
        "top-level": _top_level(forms),
        "modules": [
            *_include("comments", "directives", "parentheses"),
            _match(any_of(words["modules"]), "support.class.module"),
            _match(rf"\b{NAME}", _MODULE),
        ],
        "parentheses": [_region(r"\(", r"\)|(?=[;}])", "meta.parentheses", _include("parentheses", "code"))],
        "code": [
            *_include("comments", "directives"),
            _region(r"\{", rf"\}}|{forms.top_level}", "meta.block", _include("code")),
            _region(f"({forms.produce})", r"(?=[;{}])", "meta.modules", modules, _KEYWORD),
            _region(rf"({any_of(words['context_tests'])})\s*\(", r"\)|(?=[;{}])", "meta.context", modules, _CONTEXT),
            _parts(forms.run, _KEYWORD, "", _PHASE),
            *_include("words"),
        ],
        "words": _words(words),
    }
    return {
        "comment": "Generated by editors/generate.py from editors/textmate.py. Do not edit.",
        "name": "L+C",
        "scopeName": "source.lplus",
        "patterns": _include("top-level", "code"),
        "repository": {name: {"patterns": rules} for name, rules in repository.items()},
    }
