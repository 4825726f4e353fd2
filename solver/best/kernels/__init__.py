"""The code that numba compiles. A solve never imports it: `solver.best.native` loads the result."""
