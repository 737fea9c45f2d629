"""What can be proved of a formula: its sign, convexity, growth and expansion at a point."""
