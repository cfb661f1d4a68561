"""Asking any OSRM server for tables and routes, and keeping its answers."""

from elv_core.roads.osrm.client import Osrm as Osrm
