"""The three highlighters. Each takes places, as (file, line, column) from 1, and says what it finds at each."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from lplus.editing.lexer import LplusLexer

HERE = Path(__file__).parent
EDITORS = HERE.parents[1] / "editors"


def node(script, *arguments):
    if not (shutil.which("node") and (EDITORS / "vscode/node_modules/vscode-textmate").exists()):
        pytest.skip("needs node, and its packages: run `npm ci` in editors/vscode")
    return json.loads(subprocess.run(["node", HERE / script, *arguments], check=True, stdout=subprocess.PIPE).stdout)


def vim(*commands, program="vim"):
    """Run commands, and return what they leave in g:result."""
    if not shutil.which(program):
        pytest.skip(f"needs {program} on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        script, output = Path(folder, "script.vim"), Path(folder, "result.json")
        setup = ["set nocompatible encoding=utf-8 hidden", f"let &rtp = '{EDITORS / 'vim'},' . $VIMRUNTIME"]
        setup += ["filetype plugin indent on", "syntax on", "let g:result = []"]
        ending = [f"call writefile([json_encode([v:errmsg, g:result])], '{output}')", "qall!"]
        script.write_text("\n".join([*setup, *commands, *ending]), encoding="utf-8")
        subprocess.run([program, "-u", "NONE", "-i", "NONE", "-n", "-es", "-S", script], stdin=subprocess.DEVNULL)
        error, result = json.loads(output.read_text(encoding="utf-8"))
    assert not error
    return result


def _files(places):
    return list(dict.fromkeys(path for path, _, _ in places))


def by_pygments(places):
    lines = {path: [[]] for path in _files(places)}
    for path, rows in lines.items():
        for _, kind, text in LplusLexer().get_tokens_unprocessed(path.read_text(encoding="utf-8")):
            for character in text:
                rows.append([]) if character == "\n" else rows[-1].append(str(kind).removeprefix("Token."))
    return [lines[path][line - 1][column - 1] for path, line, column in places]


def by_textmate(places):
    lines = dict(zip(_files(places), node("scopes.js", *_files(places)), strict=True))
    found = ([scope for start, scope in lines[path][line - 1] if start < column] for path, line, column in places)
    return [scopes[-1].removesuffix(".lplus") for scopes in found]


def by_vim(places):
    commands, current = [], None
    for path, line, column in places:
        commands += [f"execute 'edit' fnameescape('{path}')"] * (path != current)
        current = path
        group = f"synID({line}, byteidx(getline({line}), {column - 1}) + 1, 1)"
        commands.append(f"call add(g:result, synIDattr({group}, 'name'))")
    return [name.removeprefix("lplus") for name in vim(*commands)]
