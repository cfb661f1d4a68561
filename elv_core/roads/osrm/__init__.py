"""Asking any OSRM server for tables and routes, and keeping its answers."""
