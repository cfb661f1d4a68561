"""What a study's results mean, and how far to trust them."""
