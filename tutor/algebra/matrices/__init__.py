"""The one linear algebra: exact where that can be read, else in floats."""
