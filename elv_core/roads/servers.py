from elv_core.roads.osrm.addresses import server_url as server_url
