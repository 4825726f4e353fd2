"""Lotline beside the annealer of discrete-optimization, on the pigment instances."""
