"""What was reported of a day, and from that, where each truck and car is."""
