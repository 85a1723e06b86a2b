"""How a load varies along one axis. A rectangle's load is a product of two profiles."""

from dataclasses import dataclass

import numpy as np

from plateproof.model.arrays import Reals


@dataclass(frozen=True)
class Spike:
    """A unit force concentrated at one position."""

    at: float

    @property
    def ends(self) -> tuple[float, ...]:
        return (self.at,)

    def integral(self, start: float, end: float) -> float:
        return float(start <= self.at <= end)

    def seen_from(self, origin: float, length: float) -> "Spike | None":
        """The part within `length` after `origin`, measured from there; None if there is none."""
        return Spike(self.at - origin) if 0 < self.at - origin < length else None


@dataclass(frozen=True)
class _Spread:
    """A profile that is smooth between `start` and `end`, and zero outside."""

    start: float
    end: float

    @property
    def ends(self) -> tuple[float, ...]:
        return (self.start, self.end)


@dataclass(frozen=True)
class Ramp(_Spread):
    first: float = 1.0
    last: float = 1.0

    @property
    def wavenumber(self) -> float:
        return 0.0

    def value(self, x: Reals) -> Reals:
        """The smooth continuation, not cut to the range."""
        return self.first + self.slope(x) * (x - self.start)

    def slope(self, x: Reals) -> Reals:
        return np.full_like(x, (self.last - self.first) / (self.end - self.start))

    def integral(self, start: float, end: float) -> float:
        ends = np.clip([start, end], self.start, self.end)
        return float(self.value(ends).mean() * (ends[1] - ends[0]))

    def seen_from(self, origin: float, length: float) -> "Ramp | None":
        ends = np.clip(np.subtract(self.ends, origin), 0, length)
        return Ramp(*ends, *self.value(origin + ends)) if ends[0] < ends[1] else None


@dataclass(frozen=True)
class Sine(_Spread):
    wavenumber: float
    phase: float = 0.0

    def value(self, x: Reals) -> Reals:
        """The smooth continuation, not cut to the range."""
        return np.sin(self.wavenumber * x + self.phase)

    def slope(self, x: Reals) -> Reals:
        return self.wavenumber * np.cos(self.wavenumber * x + self.phase)

    def integral(self, start: float, end: float) -> float:
        first, last = self.slope(np.clip([start, end], self.start, self.end))
        return float(first - last) / self.wavenumber**2

    def seen_from(self, origin: float, length: float) -> "Sine | None":
        start, end = np.clip(np.subtract(self.ends, origin), 0, length)
        phase = self.phase + self.wavenumber * origin
        return Sine(start, end, self.wavenumber, phase) if start < end else None


# Both spread profiles obey value'' = −wavenumber² value, which the closed forms rely on.
Profile = Spike | Ramp | Sine
