"""plateproof beside NGSolve, stock scikit-fem and PyNite: one run, one thread, equal accuracy.

Needs `pip install -e ".[benchmarks]"`. Prints two tables and writes docs/images/peers.png.

Times are CPU seconds in a warm process.
The terms favour the peers. Each is timed on a single solve, on the mesh and degree that a search
with the answer in hand found quickest, and building that mesh is not counted. plateproof starts
from the case, finds its own meshes and bounds its own error. Nobody uses symmetry.
"""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from measure import print_table, timed
from side_by_side import plot, search, with_ngsolve, with_plateproof, with_pynite, with_skfem
from side_by_side.meshing import Setting, cells_of
from side_by_side.problems import ACCURACY, PROBLEMS, Problem
from threadpoolctl import threadpool_limits

from plateproof import CheckResult

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "peers.png"
LADDER, VERIFY = "plateproof, ladder", "plateproof, verify"
TOLERANCES = (1e-2, 1e-4, ACCURACY, 1e-8)
ROUNDS = 4

# The best settings known, in the order of PROBLEMS. `--search` starts from these.
BEST = {
    "NGSolve": [
        Setting(4, "triangles", pull=0.2, degree=7),
        Setting(7, "mixed", pull=0.8, rings=3, ratio=0.6, degree=5, through_checks=False),
        Setting(4, "triangles", pull=0.2, rings=2, ratio=0.3, degree=5),
        Setting(4, "triangles", pull=0.6, rings=1, ratio=0.15, degree=5),
    ],
    "scikit-fem": [
        Setting(20, "parallel triangles"),
        Setting(22, "parallel triangles", pull=0.2, rings=3, ratio=0.4, centred=True),
        Setting(12, "triangles", pull=0.6, rings=4, ratio=0.5),
        Setting(28, "parallel triangles", pull=0.8),
    ],
    "PyNite": [
        Setting(32, "rectangles", degree=3),
        Setting(32, "rectangles", degree=3),
        Setting(32, "rectangles", degree=3),
        Setting(32, "quads", pull=0.4, degree=3),
    ],
}


class Peer(NamedTuple):
    name: str
    prepare: search.Prepare
    find: Callable[[search.Prepare, Problem, Setting, float], Setting]
    varied: Callable[[Setting], list[Setting]]  # the best setting's coarser and finer kin


def _by_degree(best: Setting) -> list[Setting]:
    return [best._replace(degree=max(best.degree + step, 3)) for step in (-2, -1, 0, 1, 2, 4)]


def _by_cells(*factors: float) -> Callable[[Setting], list[Setting]]:
    return lambda best: [best._replace(cells=round(best.cells * factor)) for factor in factors]


PEERS = (
    Peer("NGSolve", with_ngsolve.prepare, search.for_ngsolve, _by_degree),
    Peer("scikit-fem", with_skfem.prepare, search.for_argyris, _by_cells(0.3, 0.6, 1, 1.25)),
    Peer("PyNite", with_pynite.prepare, search.for_pynite, _by_cells(0.25, 0.5, 1)),
)


class Run(NamedTuple):
    seconds: float
    error: float
    how: str
    job: Callable[[], object]


def run_peer(peer: Peer, problem: Problem, setting: Setting) -> Run:
    job = peer.prepare(problem, setting)
    values, seconds = timed(job)
    how = f"{len(cells_of(problem, setting)):,} cells, {setting}"
    return Run(seconds, problem.error(values), how, job)


def run_ours(solve: Callable[..., list[CheckResult]], problem: Problem, tolerance: float) -> Run:
    job = partial(solve, problem, tolerance)
    checks, seconds = timed(job)
    bound = max(check.fem.error / abs(check.fem.value) for check in checks)
    how = f"{max(len(check.fem.history) for check in checks)} rungs, bound {bound:.0e}"
    if checks[0].analytic:
        verdicts = "/".join(sorted({check.verdict for check in checks}))
        how += f"; {checks[0].analytic.method}: {verdicts}"
    return Run(seconds, problem.error([check.fem.value for check in checks]), how, job)


def runs(problem: Problem) -> Iterator[tuple[str, list[Run], Run]]:
    """Each program's runs for the plot, and the one for the table."""
    for name, job in ((LADDER, with_plateproof.ladder), (VERIFY, with_plateproof.verify)):
        found = [run_ours(job, problem, tolerance) for tolerance in TOLERANCES]
        yield name, found, found[TOLERANCES.index(ACCURACY)]
    for peer in PEERS:
        settings = peer.varied(BEST[peer.name][PROBLEMS.index(problem)])
        found = [run_peer(peer, problem, setting) for setting in dict.fromkeys(settings)]
        yield peer.name, found, best_of(found)


def best_of(found: list[Run]) -> Run:
    """The quickest run that is accurate enough, or else the most accurate."""
    best = min(found, key=lambda run: (max(run.error, ACCURACY), run.seconds))
    finer = max(run.error for run in found[found.index(best) :])
    if best.error <= ACCURACY < finer:
        return best._replace(how=f"{best.how}; a lucky hit, as a finer run is {finer:.1e} off")
    return best


def timed_in_turns(chosen: dict[str, Run]) -> dict[str, Run]:
    """A machine's slow spells last for seconds, so the rivals take several turns each."""
    best = dict(chosen)
    for _ in range(ROUNDS):
        for name, run in best.items():
            if run.error <= ACCURACY:
                best[name] = run._replace(seconds=min(run.seconds, timed(run.job)[1]))
    return best


def lead(ours: Run, theirs: Run) -> str:
    ratio = theirs.seconds / ours.seconds
    if theirs.error > ACCURACY:
        return f"peer misses {ACCURACY:g}"
    return f"{ratio:.1f}× faster" if ratio >= 1 else f"**{1 / ratio:.1f}× slower**"


def compare(picture: Path) -> None:
    panels, best = {}, {}
    for problem in PROBLEMS:
        for name, found, chosen in runs(problem):
            panels.setdefault(problem.name, {})[name] = [run[:2] for run in found]
            best.setdefault(problem.name, {})[name] = chosen
        best[problem.name] = timed_in_turns(best[problem.name])
    print_table(
        ("Problem", "Program", "Seconds", "Error", "How"),
        (
            (problem, name, f"{run.seconds:.3f}", f"{run.error:.0e}", run.how)
            for problem, programs in best.items()
            for name, run in programs.items()
        ),
    )
    print()
    pairs = [(LADDER, "NGSolve"), (VERIFY, "NGSolve"), (VERIFY, "scikit-fem"), (VERIFY, "PyNite")]
    print_table(
        ("Problem", *(f"{ours.split()[-1]} against {peer}" for ours, peer in pairs)),
        (
            (problem, *(lead(programs[ours], programs[peer]) for ours, peer in pairs))
            for problem, programs in best.items()
        ),
    )
    plot.save(panels, picture)


def search_again(seconds: float) -> None:
    for peer in PEERS:
        starts = zip(PROBLEMS, BEST[peer.name], strict=True)
        BEST[peer.name] = [peer.find(peer.prepare, *start, seconds) for start in starts]
    print(f"BEST = {BEST}\n")


def check_references() -> None:
    """How far each reference lies from two independent methods, each pushed to 1e-10."""

    def row(problem: Problem) -> tuple[str, ...]:
        checks = with_plateproof.verify(problem, 1e-10)
        answers = (
            [check.analytic.value for check in checks],
            [check.fem.value for check in checks],
        )
        return problem.name, *(f"{problem.error(values):.0e}" for values in answers)

    print_table(("Problem", "Analytic", "Finite elements"), map(row, PROBLEMS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--search",
        type=float,
        metavar="SECONDS",
        help="first search this long, for each peer and problem, for a better mesh and degree",
    )
    parser.add_argument("--references", action="store_true", help="only check the references")
    parser.add_argument("--picture", type=Path, default=PICTURE, help="where to write the plot")
    options = parser.parse_args()
    with threadpool_limits(1):
        if options.references:
            return check_references()
        if options.search:
            search_again(options.search)
        return compare(options.picture)


if __name__ == "__main__":
    main()
