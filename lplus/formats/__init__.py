"""Other programs' files: measured plants, branching chains, tables and weather."""

from lplus.formats.hsmc import Hsmc
from lplus.formats.hsmc_reader import read_hsmc
from lplus.formats.mtg import Mtg, Vertex
from lplus.formats.mtg_reader import read_mtg
from lplus.formats.mtg_writer import write_mtg
from lplus.formats.weather import Weather, read_weather

__all__ = ["Hsmc", "Mtg", "Vertex", "Weather", "read_hsmc", "read_mtg", "read_weather", "write_mtg"]
