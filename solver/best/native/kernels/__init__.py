"""The code that numba compiles. A solve never imports it: `solver.best.native.loader` loads the result."""
