"""The day on screen, and the work that runs for it in the background."""
