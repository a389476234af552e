"""The clock, and the sources that set it."""
