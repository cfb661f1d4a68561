"""Running a study in a terminal, and writing its results."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from typer import Exit

from elv_core.cli.terminal import StatusLine, tell, warn
from elv_core.errors import InputError
from elv_core.exports.study.json_data import study_json
from elv_core.exports.study.report import report_text, study_report
from elv_core.invocation import command
from elv_core.jobs import JobQueue
from elv_core.language import _
from elv_core.storage import Store, codec
from elv_core.studies.findings.caveats import problems
from elv_core.studies.findings.changed_hands import lineup_of, telling_scenarios
from elv_core.studies.running.dask_cluster import cluster_at
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import Queued, Workers
from elv_core.studies.saved_studies import Archive, Recorder
from elv_core.studies.study import Study

_INTERRUPTED = 130


@contextlib.contextmanager
def hire_workers(cluster: str | None, count: int | None) -> Iterator[Workers]:
    if cluster:
        with cluster_at(cluster) as workers:
            yield workers
    else:
        with JobQueue(urgent_workers=0, background_workers=count) as queue:
            yield Queued(queue)


@dataclass(frozen=True)
class Output:
    as_json: bool
    folder: Path | None
    co2_kg_per_km: float

    def prepare(self) -> None:
        """Refuse, before the wait, what could not be written after it."""
        if math.isnan(self.co2_kg_per_km):
            raise InputError(_("--co2 must be a number."))
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)

    def write(self, study: Study, saved: Recorder) -> None:
        plans_of = partial(saved.archive.plans, saved.study_id, study)
        if self.as_json:
            for piece in study_json(study, plans_of, self.co2_kg_per_km):
                print(piece, end="")
            print()
        else:
            print(report_text(study_report(study, self.co2_kg_per_km)))
        if self.folder:
            # Charts take a second to import, which no other command should wait for.
            from elv_core.exports.study.meeting_page import study_page
            from elv_core.exports.study.workbook import study_workbook

            shown = telling_scenarios(study, 0) if len(study.days) == 1 else []
            lineup = lineup_of(study, 0, plans_of(0), shown) if shown else None
            (self.folder / "study.xlsx").write_bytes(study_workbook(study, self.co2_kg_per_km))
            (self.folder / "study.html").write_text(study_page(study, self.co2_kg_per_km, lineup), encoding="utf-8")
            tell(_("study.html and study.xlsx are in {folder}.", folder=self.folder))


@dataclass(frozen=True)
class _RecorderWithProgress(Recorder):
    status: StatusLine

    def changed_day(self, day: int, study: Study) -> None:
        super().changed_day(day, study)
        self.status.show(study.progress[1])

    def searched(self, study: Study) -> None:
        self.status.show(study.progress[1])


def carry_out(
    run: StudyRun, hired: contextlib.AbstractContextManager[Workers], output: Output, resumed: Recorder | None = None
) -> None:
    """Whatever was solved is written, even after Ctrl+C or a failure; the exit status then tells of it."""
    output.prepare()
    with hired as workers, StatusLine() as status:
        saved = resumed or Archive(Store(), codec).begin(run)
        with contextlib.suppress(KeyboardInterrupt):
            run.run(workers, _RecorderWithProgress(saved.archive, saved.study_id, status))
    if run.study.compared_days:
        warn(problems(run.study))
        output.write(run.study, saved)
        if run.study.state == "stopped":
            tell(_("To go on from here: {command}", command=command(f"resume {saved.study_id}")))
    elif not resumed:
        saved.archive.delete(saved.study_id)
    if run.error:
        raise run.error
    if run.study.state == "stopped":
        raise Exit(_INTERRUPTED)
