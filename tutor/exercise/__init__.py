"""Exercises: finding and reading them, checking their inputs, and making fresh ones."""
