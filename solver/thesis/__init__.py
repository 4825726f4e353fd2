"""The two methods of Patikarnmonthon (2016): GLSP, and GLSP in two phases with external supply."""

from solver.thesis.glsp import solve_glsp
from solver.thesis.two_phase import solve_two_phase

__all__ = ["solve_glsp", "solve_two_phase"]
