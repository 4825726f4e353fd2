"""New plant: four steps from nothing to a first plan."""
