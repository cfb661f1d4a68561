"""What drivers and the dispatcher reported of a day, and what follows from it."""
