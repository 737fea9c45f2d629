"""Files as people save them: text in any common encoding, tables, and output written whole or not at all."""
