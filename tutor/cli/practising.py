"""`practice` and `serve`."""

COMMANDS = ()
