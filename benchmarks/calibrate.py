"""Runs the campaign and prints its tables. Each miss goes to standard error, with its seed."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from statistics import median

import click
from campaign import FAMILIES, FAULTS, Job, Report, misses, run
from campaign.faults import RIGHT_KINDS
from measure import print_table

ALL_CASES = sum(family.cases for family in FAMILIES.values())


def _family_row(name: str, reports: list[Report]) -> list[object]:
    outcomes = [outcome for report in reports for outcome in report.outcomes]
    verdicts = Counter(outcome.verdict for outcome in outcomes)
    bounds = [bound for outcome in outcomes for bound in outcome.bounds]
    decisive = [bound for bound in bounds if bound.is_decisive or not bound.holds]
    overestimates = [bound.overestimate for bound in decisive if bound.overestimate]
    return [
        name,
        len(reports),
        len(outcomes),
        verdicts["disagree"],
        f"{verdicts['inconclusive'] / max(len(outcomes), 1):.1%}",
        f"{sum(bound.holds for bound in decisive)} of {len(decisive)}",
        f"{median(overestimates):.0f}×" if overestimates else "",
    ]


def _fault_row(fault: str, reports: list[Report]) -> list[object]:
    findings = [r.finding for r in reports if r.finding and r.finding.fault == fault]
    undecided = sum(finding.verdict not in ("agree", "disagree") for finding in findings)
    diagnosed = sum(finding.is_diagnosed for finding in findings) if RIGHT_KINDS[fault] else ""
    return [fault, len(findings), sum(f.is_wrong for f in findings), undecided, diagnosed]


def _shortfalls(report: Report) -> list[str]:
    found = [f"{o.name}: {o.notes}" for o in report.outcomes if o.verdict == "inconclusive"]
    if report.finding and RIGHT_KINDS[report.finding.fault] and not report.finding.is_diagnosed:
        found.append(str(report.finding))
    return found + [f"took {report.seconds:.0f} s"] * (report.seconds > 15)


@click.command(help=__doc__)
@click.option("--cases", default=ALL_CASES, help="Random cases, shared among the families.")
@click.option("--faults", default=200, help="Formulas with a planted fault, or none.")
@click.option("--seed", default=0, help="The first seed of each family.")
@click.option("--family", "only", type=click.Choice(list(FAMILIES)), help="Run this one alone.")
@click.option("--jobs", type=int, help="Processes; by default one for each core.")
@click.option("--verbose", is_flag=True, help="Also list what is inconclusive or undiagnosed.")
def main(cases: int, faults: int, seed: int, only: str | None, jobs: int, verbose: bool) -> None:
    counts = {name: round(family.cases * cases / ALL_CASES) for name, family in FAMILIES.items()}
    counts = {only: cases} if only else counts | {FAULTS: faults}
    work = [Job(name, seed + i) for name, count in counts.items() for i in range(count)]
    reports, missed = [], False
    with ProcessPoolExecutor(jobs) as pool:
        for report in pool.map(run, work):
            reports.append(report)
            missed |= any(misses(report))
            for line in [*misses(report), *_shortfalls(report) * verbose]:
                print(f"{report.job.family} {report.job.seed}: {line}", file=sys.stderr, flush=True)

    families = {name: [r for r in reports if r.job.family == name] for name in FAMILIES}
    families["with a series"] = [
        report for name, own in families.items() if FAMILIES[name].has_series for report in own
    ]
    header = ["Cases", "Checks", "Wrong", "Inconclusive", "Bounds that hold", "Median overestimate"]
    print_table(["Family", *header], [_family_row(*pair) for pair in families.items() if pair[1]])
    if counts.get(FAULTS):
        print()
        header = ["Planted fault", "Formulas", "Wrong", "Undecided or refused", "Rightly diagnosed"]
        print_table(header, [_fault_row(fault, reports) for fault in RIGHT_KINDS])
    print(f"\n{sum(report.seconds for report in reports):.0f} s of processor time")
    sys.exit(missed)


if __name__ == "__main__":
    main()
