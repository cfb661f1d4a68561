import pytest

from benchmarks.peers import ortools_peer, pyvrp_peer
from benchmarks.peers.encoding import CENTS, Encoding
from benchmarks.solver_days import without_loading_rules
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.solvers.contract import Options, Run
from tests.days import brute_force, random_day


@pytest.mark.filterwarnings("ignore::pyvrp.exceptions.PenaltyBoundWarning")
@pytest.mark.parametrize("peer", [pyvrp_peer, ortools_peer])
@pytest.mark.parametrize("seed", range(8))
def test_a_peers_plan_keeps_every_rule(peer, seed):
    problem = random_day(seed, most_cars=12)
    assert (
        check_plan(Plan.of_routes(problem, peer.solve(problem, Run(Options(time_limit=0.2, threads=1))).routes)) == []
    )


@pytest.mark.parametrize("seed", range(20))
def test_arcs_less_prizes_are_what_a_trip_adds_to_the_total(seed):
    problem = random_day(seed)
    day = Encoding(problem)
    for trip in brute_force(problem).trips:
        truck = problem.trucks[trip.truck]
        arcs = sum(day.costs(truck)[leg] for leg in problem.legs(truck, trip.load))
        encoded = (arcs - sum(day.prizes()[car] for car in trip.load)) / CENTS
        if all(problem.offers[car] for car in trip.load):
            assert encoded == pytest.approx(Plan(problem, (trip,)).cost.total - Plan(problem).cost.total, abs=0.04)
        else:
            assert encoded < 0


@pytest.mark.filterwarnings("ignore::pyvrp.exceptions.PenaltyBoundWarning")
@pytest.mark.parametrize(("seed", "cores"), [(0, 2), *((seed, 1) for seed in range(1, 6))])
def test_without_loading_rules_pyvrp_is_given_the_same_problem_and_finds_its_optimum(seed, cores):
    problem = without_loading_rules(random_day(seed))
    found = Plan.of_routes(problem, pyvrp_peer.solve(problem, Run(Options(time_limit=0.5, threads=cores))).routes)
    assert check_plan(found) == []
    assert found.rank == pytest.approx(brute_force(problem).rank, abs=0.05)
