"""Where places are, and how far apart: postal codes, the offline estimate and OSRM."""
