"""A day that was sent: the drivers' links, what has been reported, and what is now expected."""
