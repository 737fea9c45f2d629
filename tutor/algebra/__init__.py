"""Exact mathematics that no one method owns: equality and sign, tidy numbers, derivatives, evaluation."""
