"""Ranks, null spaces and spectra: exact where that can be read, else in floats."""
