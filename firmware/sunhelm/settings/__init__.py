"""The settings: their declarations, their checks, and the record that holds them."""
