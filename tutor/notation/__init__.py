"""Mathematics as text: the one parser, the plain-syntax printer, and the layout that every format prints."""
