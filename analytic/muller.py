"""Müller's method, and damped frequencies followed by it from the elastic ones."""

import cmath
from collections.abc import Callable, Sequence
from typing import NamedTuple

from plateproof.model.arrays import EPS

MOST_ITERATIONS = 60
FIRST_STRIDE = 0.02  # in damping, which runs from 0 to 1; short, since nothing predicts it
LONGEST_STRIDE = 0.4
SHORTEST_STRIDE = 1e-4
SURPRISE = 0.03  # a root this far from its prediction, relative to its size, may be another root


class Root(NamedTuple):
    value: complex
    error: float  # the last steps' size; the round-off of the function itself is not included


def muller(
    f: Callable[[complex], complex], start: complex, step: complex, tolerance: float = 4 * EPS
) -> Root | None:
    """The zero of `f` near `start`: each iterate is a zero of the parabola through the last three.

    `step` spreads the first three points. None if the iteration does not settle.
    """
    points = [start - step, start + 1j * step, start + step / 2]
    values = [f(point) for point in points]
    previous = float("inf")
    for _ in range(MOST_ITERATIONS):
        (z0, z1, z2), (f0, f1, f2) = points[-3:], values[-3:]
        if not cmath.isfinite(f2):
            return None
        if f2 == 0 or len({z0, z1, z2}) < 3:
            return Root(z2, 4 * EPS * abs(z2))
        f0, f1 = f0 / f2, f1 / f2  # determinants can be large enough for their squares to overflow
        slope = (1 - f1) / (z2 - z1)
        curvature = (slope - (f1 - f0) / (z1 - z0)) / (z2 - z0)
        b = slope + curvature * (z2 - z1)
        radical = cmath.sqrt(b * b - 4 * curvature)
        denominator = max(b + radical, b - radical, key=abs)
        if denominator == 0:
            return None
        change = -2 / denominator
        z = z2 + change
        if not cmath.isfinite(z):
            return None
        if abs(change) <= tolerance * abs(z):
            return Root(z, abs(change) + 4 * EPS * abs(z))
        if previous <= abs(change) < 1e-7 * abs(z) and abs(f1) <= 1:  # round-off has taken over
            return Root(z1, 2 * (abs(change) + previous))
        previous = abs(change)
        points.append(z)
        values.append(f(z))
    return None


def damped_roots(
    determinant: Callable[[complex, float], complex], elastic: Sequence[float]
) -> list[Root] | None:
    """The zeros in ω of determinant(ω, 1), followed from the `elastic` ones of determinant(ω, 0).

    The damping is raised in strides, and each root is divided out once found, so that no two
    searches end on the same one. None if a root is lost, as when its mode stops oscillating.
    """
    roots = [Root(complex(omega), 0.0) for omega in elastic]
    rates = [0j] * len(roots)
    damping, stride = 0.0, FIRST_STRIDE
    while damping < 1:
        target = min(damping + stride, 1.0)
        guesses = [
            root.value + rate * (target - damping) for root, rate in zip(roots, rates, strict=True)
        ]
        found = _all_near(determinant, target, guesses)
        if found is None:
            stride /= 3
            if stride < SHORTEST_STRIDE:
                return None
            continue
        rates = [
            (new.value - old.value) / (target - damping)
            for new, old in zip(found, roots, strict=True)
        ]
        roots, damping, stride = found, target, min(3 * stride, LONGEST_STRIDE)
    return roots


def _all_near(
    determinant: Callable[[complex, float], complex], damping: float, guesses: list[complex]
) -> list[Root] | None:
    found: list[Root] = []

    def deflated(omega: complex) -> complex:
        value = determinant(omega, damping)
        for root in found:
            value *= root.value / (omega - root.value or EPS * root.value)
        return value

    for guess in guesses:
        root = muller(deflated, guess, 1e-4 * guess, 4 * EPS if damping == 1 else 1e-9)
        if root is None or abs(root.value - guess) > SURPRISE * abs(guess):
            return None
        if root.value.real < 0.02 * abs(root.value):
            return None
        found.append(root)
    return found
