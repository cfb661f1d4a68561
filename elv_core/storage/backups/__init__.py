"""Copies of the saved work: making them, keeping one a day, and putting one back."""
