"""What the office knows beyond a day's list: its dealers, the size of each model, and where addresses are."""
