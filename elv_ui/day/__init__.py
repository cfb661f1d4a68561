"""The day on screen: which it is, its bar, its trucks, and its record."""
