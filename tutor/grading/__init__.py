"""Marking: reading answers, comparing values, and replaying a method on what a student wrote."""
