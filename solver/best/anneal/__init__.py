"""Simulated annealing over the runs of every lane, compiled with numba."""
