"""The planning problem and its rules. Times are whole minutes from midnight; money is in dollars."""
