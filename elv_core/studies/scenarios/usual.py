"""The scenarios that come with the product."""

from elv_core.language import _
from elv_core.studies.scenarios.fleet_mixes import fleet_scenario, mix_in_words
from elv_core.studies.scenarios.scenario import BASE, Scenario

_THESIS = {
    BASE: _("As today"),
    Scenario(name="Brokers +$10 a car", broker_dollars=10): _("Brokers +$10 a car"),
    Scenario(name="Brokers −$10 a car", broker_dollars=-10): _("Brokers −$10 a car"),
    Scenario(name="Trucks +$5 a trip", trip_dollars=5): _("Trucks +$5 a trip"),
    Scenario(name="Trucks +$0.30 a km", km_dollars=0.3): _("Trucks +$0.30 a km"),
    Scenario(name="Trucks −$5 a trip", trip_dollars=-5): _("Trucks −$5 a trip"),
    Scenario(name="Trucks −$0.30 a km", km_dollars=-0.3): _("Trucks −$0.30 a km"),
    **{fleet_scenario(*mix): mix_in_words(*mix) for mix in ((1, 1), (2, 2), (1, 2), (0, 2))},
}
_TEN_PERCENT = {
    Scenario(name="Brokers +10%", broker_percent=10): _("Brokers +10%"),
    Scenario(name="Brokers −10%", broker_percent=-10): _("Brokers −10%"),
}

THESIS_SCENARIOS = tuple(_THESIS)  # its Table 6.4, in its order
BROKERS_TEN_PERCENT = (BASE, *_TEN_PERCENT)
LABELS = _THESIS | _TEN_PERCENT
