"""Roads and traffic: where distances come from, setting up real roads, and learning driving times."""

from elv_ui.setup.roads.offer import offer_real_roads as offer_real_roads
from elv_ui.setup.roads.section import roads_section as roads_section
