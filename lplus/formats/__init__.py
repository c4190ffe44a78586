"""Other programs' files of plants."""

from lplus.formats.mtg import Mtg, Vertex
from lplus.formats.mtg_reader import read_mtg
from lplus.formats.mtg_writer import write_mtg

__all__ = ["Mtg", "Vertex", "read_mtg", "write_mtg"]
