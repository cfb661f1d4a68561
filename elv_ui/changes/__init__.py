"""Changing a plan."""
