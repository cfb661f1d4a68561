import logging
import os
import subprocess
import sys
import threading

import pytest

from elv_core.errors import InputError, SolverError
from elv_core.folders import APP_FOLDER
from elv_core.jobs import JobQueue, JobStoppedError, QueueFullError, worker
from elv_core.jobs.queue import MOST_WAITING
from tests.jobs import errands
from tests.waiting import has_ended, wait_until


@pytest.fixture
def queue():
    with JobQueue(1, 1) as queue:
        yield queue


def running(queue, errand=errands.until_stopped, urgent=True):
    job = queue.submit(errand, urgent=urgent)
    wait_until(lambda: job.reports)
    return job


def test_a_job_reports_and_returns_whatever_it_prints(queue):
    job, ended = queue.submit(errands.add, 2, 3, urgent=True), []
    job.add_done_callback(ended.append)
    assert (job.result(), job.reports, job.done) == (5, ["adding"], True)
    assert wait_until(lambda: ended) == [job]


def test_jobs_share_one_warm_process_that_is_not_ours(queue):
    first, second = (queue.submit(errands.pid, urgent=True).result() for _ in range(2))
    assert first == second != os.getpid()


def test_stop_keeps_the_best_so_far_and_spares_the_next_job(queue):
    job = running(queue)
    job.stop()
    assert job.result() == "best so far"
    assert queue.submit(errands.stop_requested, urgent=True).result() is False


def test_a_stopped_job_that_was_waiting_never_runs(queue):
    running(queue)
    job = queue.submit(errands.add, 2, 3, urgent=True)
    job.stop()
    with pytest.raises(JobStoppedError):
        job.result()
    assert job.reports == []


def test_a_job_that_ignores_stop_is_killed(queue, monkeypatch):
    monkeypatch.setattr(worker, "STOP_GRACE_SECONDS", 0.1)
    job = running(queue, errands.hang)
    job.stop()
    with pytest.raises(JobStoppedError):
        job.result()
    assert has_ended(job.reports[0])


def test_the_days_plan_does_not_wait_behind_a_study(queue):
    study = running(queue, urgent=False)
    assert queue.submit(errands.add, 2, 3, urgent=True).result() == 5
    assert not study.done


def test_a_full_lane_refuses_more_until_a_place_is_free(queue):
    running(queue)
    waiting = [queue.submit(errands.pid, urgent=True) for _ in range(MOST_WAITING)]
    with pytest.raises(QueueFullError, match="busy"):
        queue.submit(errands.pid, urgent=True)
    waiting[0].stop()
    assert not queue.submit(errands.pid, urgent=True).done


def test_a_users_error_arrives_whole(queue):
    with pytest.raises(InputError, match='Row 3, column "opens": write a time'):
        queue.submit(errands.refuse, urgent=True).result()


@pytest.mark.slow
@pytest.mark.parametrize(("errand", "logged"), [(errands.divide_by_zero, "ZeroDivision"), (errands.die, "status 9")])
def test_a_solver_that_dies_gives_a_message_and_the_next_job_runs(queue, errand, logged, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger(worker.__name__), "handlers", [caplog.handler])
    with pytest.raises(SolverError, match="Nothing is lost") as raised:
        queue.submit(errand, urgent=True).result()
    assert logged in caplog.text
    assert logged not in str(raised.value)
    assert queue.submit(errands.add, 2, 3, urgent=True).result() == 5


def test_closing_ends_jobs_and_workers(queue):
    job = running(queue, errands.hang)
    queue.close()
    assert has_ended(job.reports[0])
    with pytest.raises(JobStoppedError):
        job.result()


def test_closing_just_after_the_start_is_no_failure(caplog):
    before = set(threading.enumerate())
    queue = JobQueue(1, 0, warm_up=errands.hang)
    wait_until(lambda: len(set(threading.enumerate()) - before) == 2)  # the one that serves, and its worker's listener
    queue.close()
    wait_until(lambda: set(threading.enumerate()) <= before)
    assert caplog.records == []


def test_a_busy_worker_ends_when_its_parent_is_killed():
    script = """
from elv_core.jobs import JobQueue
from tests.jobs import errands
from tests.waiting import wait_until
job = JobQueue(1, 0).submit(errands.hang, urgent=True)
print(wait_until(lambda: job.reports)[0], flush=True)
job.result()
"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=APP_FOLDER, stdout=subprocess.PIPE) as parent:
        worker_pid = int(parent.stdout.readline())
        assert not has_ended(worker_pid)
        parent.kill()
    wait_until(lambda: has_ended(worker_pid))
