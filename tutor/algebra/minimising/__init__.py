"""Minimisers of functions: along a ray, near a start, and of the distance to a convex set."""
