"""Windows are agreed by phone. Which one to ask a dealer to change, and which to offer for a car being bought."""
