"""How the lines of a plant depend on each other."""
