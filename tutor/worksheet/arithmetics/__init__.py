"""The back ends of terms. Each keeps numbers in its own form, and does the same few operations on them."""
