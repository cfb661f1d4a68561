"""The dispatcher's side of a plan: why it is as it is, and changing it."""
