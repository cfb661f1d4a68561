"""The Plan page, from the day's inputs to handing the plan out."""
