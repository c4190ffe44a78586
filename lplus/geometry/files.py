"""The files that a view file names and only drawing needs: meshes and B-spline surfaces."""

from __future__ import annotations

import functools
import io
import os
import re

import numpy as np

from lplus import decoding, files
from lplus.companions.text import DECIMAL, read_lines
from lplus.diagnostics import Position, bad_input
from lplus.geometry import shapes
from lplus.geometry.scene import Shape
from lplus.geometry.vectors import Array

_MESH_KINDS = ("obj", "ply", "stl", "off")
_VERTEX = re.compile(rf"v(?: {DECIMAL}){{3,7}}")
_CORNER = re.compile(r"(-?[0-9]{1,18})(?:/-?[0-9]*){0,2}")


def read_mesh(path: str) -> Shape:
    return _parsed_mesh(path, files.read_bytes(path))


@functools.lru_cache(maxsize=16)
def _parsed_mesh(path: str, content: bytes) -> Shape:
    import trimesh

    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in _MESH_KINDS:
        raise bad_input(Position(path), "this is not a kind of mesh file", f"known kinds: .{' .'.join(_MESH_KINDS)}")
    if kind == "obj":
        content = _checked_obj(path, decoding.decode(content))
    elif decoding.wide_encoding(content[:16]) or content.isascii() or content.startswith(b"\xef\xbb\xbf"):
        content = decoding.decode(content).encode() if kind != "stl" and b"binary_" not in content[:40] else content
    try:
        mesh = trimesh.load(io.BytesIO(content), kind, force="mesh", process=False, skip_materials=True)
        vertices, faces = np.array(mesh.vertices, "f"), np.array(mesh.faces).reshape(-1, 3)
        normals, uvs = shapes.smooth_normals(vertices, faces), getattr(mesh.visual, "uv", None)
    except Exception as error:  # trimesh's readers raise whatever they happen to meet
        hint = "its header must describe its vertices and faces, and all of them must follow"
        raise bad_input(Position(path), f"this is not a whole .{kind} mesh", hint) from error
    if not len(faces) or not np.isfinite(vertices).all():
        raise bad_input(Position(path), f"this mesh has {'a vertex that is not finite' if len(faces) else 'no faces'}")
    return shapes.shape(vertices, normals, np.zeros((len(vertices), 2)) if uvs is None else uvs, faces)


def _checked_obj(path: str, text: str) -> bytes:
    """Its vertices and faces. trimesh would misread a faulty line, or fail without naming it."""
    kept, count = [], 0
    for number, line in enumerate(text.replace("\\\n", " ").split("\n"), 1):
        words = line.partition("#")[0].split()
        if words[:1] == ["v"]:
            count += 1
            if not _VERTEX.fullmatch(" ".join(words)):
                hint = "write decimal points, not commas" if "," in line else ""
                raise bad_input(Position(path, number), "a vertex needs three numbers", hint)
        elif words[:1] == ["f"]:
            corners = [_CORNER.fullmatch(word) for word in words[1:]]
            if len(corners) < 3 or not all(each and 0 < abs(int(each[1])) <= count for each in corners):
                raise bad_input(Position(path, number), f"a face needs three or more of the {count:,} vertices so far")
        if words[:1] in (["v"], ["vt"], ["vn"], ["f"]):
            kept.append(" ".join(words) + "\n")
    return "".join(kept).encode()


def read_control_net(path: str) -> Array:
    """A `bsurface:` file: the numbers of rows and columns, the degree, and x, y and z for each point."""
    numbers = [word.double("a B-spline surface") for line in read_lines(path) for word in line.words()]
    rows, columns = [*numbers, 0, 0][:2]
    if min(rows, columns) < 2 or rows % 1 or columns % 1 or len(numbers) < 3 + 3 * rows * columns:
        hint = "give the numbers of rows and columns, each 2 or more, the degree, and then x, y and z for each point"
        raise bad_input(Position(path), "this is not a whole B-spline surface", hint)
    return np.reshape(numbers[3 : 3 + int(3 * rows * columns)], (int(rows), int(columns), 3))
