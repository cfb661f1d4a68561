import threading

from elv_core.office import chores


def test_a_chore_that_fails_is_logged_once_and_tried_until_it_works(monkeypatch, caplog):
    rounds, has_worked = iter(range(9)), threading.Event()

    def sweep(office):
        if next(rounds) < 3:
            raise OSError("the disk is full")
        has_worked.set()
        threading.Event().wait()  # a chore's thread has no end

    monkeypatch.setattr(chores, "_SECONDS_BETWEEN", {sweep: 0})
    chores.start_chores(lambda: None)
    assert has_worked.wait(60)
    assert caplog.messages.count("The office could not sweep.") == 1
