"""The half of the solver that finds plans."""
