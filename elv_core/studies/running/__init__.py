"""Planning each day under each scenario, here or on a cluster."""
