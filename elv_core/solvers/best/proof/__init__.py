"""The exact finish: search all that lies between the bound and the incumbent."""
