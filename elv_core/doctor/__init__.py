"""A check of the whole install: where things are, what fails, and how to mend it."""
