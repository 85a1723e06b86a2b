"""A quick slice of `benchmarks/calibrate.py`."""

import pytest
from campaign import FAULTS, Job, misses, run
from campaign.faults import RIGHT_KINDS

SEEDS = {
    "rectangles": range(2, 7),
    "round and formula loads": [1, 3],
    "vibrating rectangles": [0, 1, 10055],  # in the last, a root search overflows
    "discs and triangles": range(2),
    "polygons and meshes": [1],
    "rectangles with tiny gaps": [4],
    "awkward round and formula loads": [0],
    "strips with tiny gaps": range(3),
    "plain elements": [3],
    "strips": range(10),
    "frames": range(5),
}


@pytest.mark.parametrize(
    "job", [Job(family, seed) for family, seeds in SEEDS.items() for seed in seeds], ids=str
)
def test_no_verdict_is_wrong_and_every_bound_holds(job):
    report = run(job)
    assert list(misses(report)) == []
    assert any(outcome.bounds for outcome in report.outcomes)


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5, 7, 8, 9])  # 1 and 6 sum slow double series
def test_a_planted_fault_is_caught_and_named(seed):
    report = run(Job(FAULTS, seed))
    assert list(misses(report)) == []
    assert report.finding.is_diagnosed == bool(RIGHT_KINDS[report.finding.fault])
