"""lplus compiles and runs L+C plant growth models."""

__version__ = "0.1.0"
