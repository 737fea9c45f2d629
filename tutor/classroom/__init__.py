"""A class at once: answer files and archives, rosters, batches, gradebooks."""
