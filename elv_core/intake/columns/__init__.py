"""A sheet to named columns: its header, and which rows are data."""
