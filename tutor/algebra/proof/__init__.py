"""How equality and sign are settled: intervals refute, and separation bounds and identities confirm."""
