"""The day as arrays, and what a trip costs and how long it takes."""
