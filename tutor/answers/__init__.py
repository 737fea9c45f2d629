"""A student's file, in any container and layout, as named values."""
