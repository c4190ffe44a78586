"""Runs a model: the schedule, and everything that a model asks of the world outside it."""
