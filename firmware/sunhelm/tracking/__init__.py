"""The strategies that say where the sun is to be found."""
