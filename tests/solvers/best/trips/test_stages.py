from elv_core.solvers.best.trips.stages import Pause, stages_of

LUNCH = Pause(660, 780, 30)


def test_a_day_without_pauses_is_one_stage():
    assert stages_of(480, 1200, [], []) == (((480, 1200),), ())


def test_the_stages_of_a_break_overlap():
    assert stages_of(480, 1200, [LUNCH], []) == (((480, 780), (690, 1200)), ((0, 1, LUNCH),))


def test_a_break_may_fall_on_either_side_of_a_locked_trip():
    stages = stages_of(480, 1200, [LUNCH], [Pause(700, 700, 60)])
    assert stages.hours == ((480, 700), (760, 780), (690, 700), (760, 1200))
    assert (0, 2, Pause(660, 670, 30)) in stages.pauses
    assert (1, 3, Pause(760, 780, 30)) in stages.pauses


def test_a_side_with_no_room_for_the_break_has_no_stage():
    assert stages_of(480, 1200, [LUNCH], [Pause(600, 600, 120)]).hours == ((480, 600), (720, 780), (750, 1200))
