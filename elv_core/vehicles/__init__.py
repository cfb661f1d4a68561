"""What a year, make and model say of a car: its length, and whether it is always a 4x4."""
