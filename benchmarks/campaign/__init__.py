"""A seeded campaign that measures how far the verdicts and the error bounds can be trusted."""

import json
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from campaign import curved_loads, frames, polygons, rectangles, shapes, strips, vibrations
from campaign.calibration import Outcome, calibrate
from campaign.faults import Finding, try_fault


class Family(NamedTuple):
    draw: Callable[[np.random.Generator], dict]
    cases: int  # in the whole campaign; the dear families get fewer
    has_series: bool = True  # that can reach its checks, at the default tolerance
    calibrate: Callable[[dict], list[Outcome]] = calibrate


FAMILIES = {
    "rectangles": Family(rectangles.random_case, 700),
    "round and formula loads": Family(curved_loads.random_case, 100),
    "vibrating rectangles": Family(vibrations.random_case, 150),
    "discs and triangles": Family(shapes.random_case, 60),
    "strips": Family(strips.random_case, 600),
    "frames": Family(frames.random_case, 400),
    "rectangles without a series": Family(rectangles.random_case_without_a_series, 20, False),
    "rectangles with tiny gaps": Family(rectangles.random_case_with_tiny_gaps, 100, False),
    "awkward round and formula loads": Family(curved_loads.random_awkward_case, 80, False),
    "strips with tiny gaps": Family(strips.random_case_with_tiny_gaps, 200, False),
    "polygons and meshes": Family(polygons.random_case, 60, False, polygons.calibrate),
    "plain elements": Family(rectangles.random_case_for_plain_elements, 30, False),
}
FAULTS = "faults"


class Job(NamedTuple):
    family: str
    seed: int


class Report(NamedTuple):
    job: Job
    seconds: float
    outcomes: list[Outcome]
    finding: Finding | None = None
    failure: str | None = None


def case_of(job: Job) -> dict:
    case = FAMILIES[job.family].draw(np.random.default_rng(job.seed))
    return json.loads(json.dumps(case, default=lambda number: number.tolist()))


def run(job: Job) -> Report:
    start = time.process_time()
    try:
        with threadpool_limits(1):
            if job.family == FAULTS:
                finding = try_fault(np.random.default_rng(job.seed))
                return Report(job, time.process_time() - start, [], finding)
            outcomes = FAMILIES[job.family].calibrate(case_of(job))
    except Exception as error:  # one crash must not hide the rest; it is reported as a miss
        return Report(job, time.process_time() - start, [], failure=repr(error))
    return Report(job, time.process_time() - start, outcomes)


def misses(report: Report) -> Iterator[str]:
    """What must never happen: a crash, a wrong verdict, or a bound that fails."""
    if report.failure:
        yield f"failed: {report.failure}"
    if report.finding and report.finding.is_wrong:
        yield f"wrong verdict: {report.finding}"
    for outcome in report.outcomes:
        if outcome.verdict == "disagree":  # both sides solve the same model
            yield f"wrong verdict: {outcome.name}: {outcome.notes}"
        for bound in outcome.bounds:
            if not bound.holds:
                yield f"bound fails: {outcome.name}: {bound}"
