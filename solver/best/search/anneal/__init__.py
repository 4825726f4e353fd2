"""Simulated annealing over the runs of every machine, compiled with numba."""
