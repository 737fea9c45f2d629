"""A class at once: submissions, rosters, batches, gradebooks."""
