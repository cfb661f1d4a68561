"""A working day: its trucks, the versions of its plan, sending one, and what to tell."""
