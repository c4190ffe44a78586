"""Respells the names and literals that lpfg would take for something else."""

from __future__ import annotations

import re
from collections.abc import Collection
from decimal import Decimal

from lplus import frontend
from lplus.codegen.lpc import reserved
from lplus.codegen.lpc.draft import INDEXED, Draft, at, declared, find, start, walk
from lplus.parse import syntax as s
from lplus.preprocess import literals
from lplus.program import nodes as n

_STEERING = ("StepNo", "Stop", "Environment", "NoEnvironment")  # with phases, these are about whole steps
_ONLY_IN_STD = ("isnan", "isinf", "isfinite", "signbit")
_ESCAPES = {ord('"'): '\\"', ord("\n"): "\\n", ord("\t"): "\\t"}


def quoted(data: bytes) -> str:
    """A C string. The translator loses its place after two backslashes, so one is written in octal."""
    plain = range(ord(" "), ord("~") + 1)
    spelt = (_ESCAPES.get(byte) or (chr(byte) if byte in plain and byte != 92 else f"\\{byte:03o}") for byte in data)
    return f'"{"".join(spelt)}"'


def respell(draft: Draft, borrowed: Collection[str]) -> None:
    """`borrowed` are the names of the library code that the text begins with."""
    modules = _rename(draft, borrowed)
    _variable_arguments(draft)
    for index, piece in enumerate(draft.pieces):
        kind, word = piece.token.kind, piece.token.text
        if kind == "string" and (word[0] == "R" or "\\\\" in word):
            piece.text = quoted(literals.string(word))
        elif kind == "character" and ('"' in word or "\\\\" in word):
            piece.text = f"'\\{literals.character(word) & 255:o}'"
        elif kind == "number" and modules.intersection(re.findall(r"\.\d*[fFlL]|[A-Za-z]\w*", word)):
            piece.text = _number(word)
        elif word in reserved.BEFORE_A_COLON and draft.words[index + 1].startswith(":"):
            piece.after = " "  # a heading is written anew later


def _variable_arguments(draft: Draft) -> None:
    """Puts back the macros of <stdarg.h>, which the library has expanded in its own way."""
    for function in find(s.Function, *draft.items):
        names = [each.declarator.name for layer in find(s.Signature, function.declarator) for each in layer.parameters]
        for node in walk(function.body):
            match node:
                case s.Binary(operator="=") if draft.pieces[at(node)].token.position.macro in ("va_start", "va_copy"):
                    macro = draft.pieces[at(node)].token.position.macro
                    draft.pieces[start(node) - 1].before += macro
                    draft.pieces[at(node)].text, draft.pieces[at(node)].lead = ",", ""
                    if macro == "va_start" and names and names[-1]:
                        draft.pieces[at(node.right)].text = draft.name(names[-1].text)
                case s.Call(callee=s.Name(text="__va_arg"), arguments=[_, cast]):
                    closing = draft.closing(at(node.callee) + 1)
                    draft.pieces[at(node.callee)].text, draft.pieces[at(cast)].text = "va_arg", ""
                    draft.replace(closing - 3, closing - 1, "")


def _number(word: str) -> str:
    """The same number, with no letters that could be read as a module."""
    if real := re.fullmatch(r"((?=.*[.eE])[\d.]+(?:[eE][-+]?\d+)?)([fFlL]?)", word):
        digits = format(Decimal(real[1]), "f")
        return digits + ".0" * ("." not in digits) + real[2]
    number = literals.number(word)
    return f"(({number.type_name}){number.value})"


def _rename(draft: Draft, borrowed: Collection[str]) -> set[str]:
    """Returns the names of all modules."""
    words, items = draft.words, draft.items
    declarations = find(s.ModuleDeclaration, *items)
    as_module = {at(node) for node in (*find(s.Module, *items), *declarations)}
    as_keyword = {at(node) for node in find(s.Clause, *items)} | {at(node) - 1 for node in declarations}
    others = [
        index
        for index, piece in enumerate(draft.pieces)
        if piece.token.kind == "name" and index not in as_module and index not in as_keyword
    ]
    names, own_modules = {words[index] for index in others}, {node.name for node in declarations}
    taken = set(words)

    def fresh(name: str) -> str:
        name = re.sub(r"[^\w]", "_", name, flags=re.ASCII)[: reserved.LONGEST_NAME - 4]
        candidates = (f"{name}_{number or ''}" for number in range(len(taken) + 1))
        taken.add(chosen := next(each for each in candidates if each not in taken))
        return chosen

    # A model's own module gives way, since the other name may be the library's.
    in_the_way = names | reserved.MODULES | reserved.EVERYWHERE | reserved.BEFORE_A_COLON
    new_modules = {name: fresh(name) for name in sorted(own_modules) if name in in_the_way or _awkward(name)}
    modules = {new_modules.get(name, name) for name in own_modules} | reserved.MODULES
    made = {form.format(name) for name in modules for form in ("{}_id", "GetModule{}", "{}Params", "p{}params")}
    in_patterns = {name.text for node in find(s.Module, *items) for name in node.arguments if isinstance(name, s.Name)}
    unusable = names & (reserved.MODULES | reserved.EVERYWHERE | made)
    unusable |= {name for name in names if not name.isascii()} | set(filter(_awkward, in_patterns))
    own = declared(*(item for item in items if not isinstance(item, s.ModuleDeclaration)))
    clashing = _clashing_globals(draft, own - set(borrowed))
    draft.renamed = {name: fresh(name) for name in sorted(unusable | clashing)}

    members = {name for node in find(s.Class, *items) for name in declared(*node.members or ())}
    locals_ = {node.name.text for node in find(s.Declarator, *items) if node.name}
    for index in as_module:
        draft.pieces[index].text = new_modules.get(words[index], words[index])
    for index in others:
        word, piece = words[index], draft.pieces[index]
        is_member = words[index - 1] in (".", "->")
        if words[index - 2 : index] == ["std", "::"] or (is_member and word not in members):
            continue
        if word in draft.renamed:
            piece.text = draft.renamed[word]
        elif word == "__fail" or (draft.phased and word in _STEERING and word not in locals_):
            piece.text = draft.prefix + word.lstrip("_")
        elif word == "__text":
            piece.text = "const char *"
        elif word in _ONLY_IN_STD and word not in locals_ and words[index - 1] != "::":
            piece.text = f"std::{word}"
    return modules


def _awkward(name: str) -> bool:
    return len(name) > reserved.LONGEST_NAME or not name.isascii()


def _clashing_globals(draft: Draft, own: set[str]) -> set[str]:
    """In lplus a model's global hides the library's. In C++ the two collide, unless they are overloads."""
    opens_std = any(node.namespace and node.name.text == "std" for node in find(s.Using, *draft.items))
    taken = declared(*frontend.library().items, standard=opens_std) | reserved.GLOBALS
    taken |= reserved.STANDARD if opens_std else set()
    bodies = [statement for function in draft.program.functions for statement in function.body or ()]
    overloaded = {
        call.function.name
        for call in n.find(n.Call, *bodies)
        if call.position.file == INDEXED and call.function.in_library and not call.function.owner
    } & {function.name for function in draft.program.functions if not function.in_library}
    clashing = {name for name in own if name in taken or reserved.GLOBAL_PATTERN.fullmatch(name)}
    return {name for name in clashing - overloaded - {"std"} if not re.match(r"operator\W", name)}
