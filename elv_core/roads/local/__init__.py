"""Real roads on this computer: getting a map, preparing it, and running OSRM on it."""
