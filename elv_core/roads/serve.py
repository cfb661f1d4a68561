from elv_core.roads.local.serve import serve as serve
from elv_core.roads.osrm.addresses import USUAL_PORT

DEFAULT_PORT = USUAL_PORT
