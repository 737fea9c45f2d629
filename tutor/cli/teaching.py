"""`generate` and `assign`."""

COMMANDS = ()
