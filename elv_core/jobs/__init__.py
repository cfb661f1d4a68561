"""Long work, run in other processes so that a page stays quick and outlives a solver that dies."""

from elv_core.jobs.job import Channel as Channel
from elv_core.jobs.job import Job as Job
from elv_core.jobs.job import JobStoppedError as JobStoppedError
from elv_core.jobs.queue import JobQueue as JobQueue
from elv_core.jobs.queue import QueueFullError as QueueFullError
