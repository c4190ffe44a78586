"""The public classes and functions. Each is a thin face of a part that the command line and the tools use directly."""
