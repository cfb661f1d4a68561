"""Getting, mending and previewing the day's list."""
