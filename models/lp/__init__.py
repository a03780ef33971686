"""Linear and mixed-integer programmes as matrices, and their solvers."""
