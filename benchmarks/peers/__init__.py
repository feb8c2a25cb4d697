"""Other solvers, behind one kind of outcome."""
