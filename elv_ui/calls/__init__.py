"""What to ask a dealer on the phone: another window for a car, or the best one for a car being bought."""
