"""The day on screen: which it is, what others do to it, its trucks, and its record."""
