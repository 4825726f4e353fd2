"""Child processes, and what the solver asks of the PC."""
