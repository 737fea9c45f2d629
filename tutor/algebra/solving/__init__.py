"""Polynomial systems and inequalities over the reals, exactly and within a budget."""
