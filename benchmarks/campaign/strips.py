"""Random strips: every end, support, load, bed and analysis, at lengths from 1e-4 to 1e4."""

from typing import Any

import numpy as np

Table = dict[str, Any]


def random_case(rng: np.random.Generator) -> Table:
    """A valid case with a few point checks, some of them on or close to ends and loads."""
    return _Draw(rng, gaps=(-4, -1)).case()


def random_case_with_tiny_gaps(rng: np.random.Generator) -> Table:
    return _Draw(rng, gaps=(-9, -4)).case()


class _Draw:
    """Every quantity is drawn in units of the length and of a typical rigidity."""

    def __init__(self, rng: np.random.Generator, gaps: tuple[float, float]) -> None:
        self.rng, self.gaps = rng, gaps  # the decades of a distance beside a landmark
        self.length, self.rigidity = self.decades(-4, 4), self.decades(-6, 2)
        self.rigidity *= self.length**2
        self.force, self.mass = self.decades(-3, 6), self.decades(-2, 3)
        self.kind = self.pick("static", "static", "static", "harmonic", "modes")
        beds = ["none", "winkler", "pasternak", "pasternak"]
        self.bed = self.pick(*beds, *(["half-plane"] * 3 if self.kind == "static" else []))
        self.layers = self.pick(1, 1, 2, 2, 3, 4)
        self.damped = self.kind != "static" and rng.random() < 0.5
        self.omega = (self.rigidity / self.mass) ** 0.5 / self.length**2
        self.landmarks = [0.0, self.length]

    def decades(self, low: float, high: float) -> float:
        return float(10 ** self.rng.uniform(low, high))

    def pick(self, *choices: Any) -> Any:
        return choices[self.rng.integers(len(choices))]

    def place(self) -> float:
        """Anywhere, or on a landmark, or just beside one."""
        anywhere, landmark = self.rng.uniform(0, self.length), self.pick(*self.landmarks)
        beside = landmark + self.pick(-1, 1) * self.decades(*self.gaps) * self.length
        return float(np.clip(self.pick(anywhere, anywhere, landmark, beside), 0, self.length))

    def supports(self) -> Table:
        if self.bed == "half-plane":
            return {"ends": {end: self.pick("free", "free", "guided") for end in ("left", "right")}}
        conditions = ("free", "free", "simple", "clamped", "guided")
        inner = sorted(self.rng.uniform(0.01, 0.99, self.pick(0, 0, 0, 1, 3)) * self.length)
        self.landmarks += inner
        ends = {end: self.pick(*conditions) for end in ("left", "right")}
        if self.bed == "none" and self.kind == "static" and len(inner) < 2:
            ends |= self.pick({"left": "clamped"}, {"left": "simple", "right": "simple"})
        return {"ends": ends, "supports": [float(x) for x in inner]}

    def kernel(self) -> Table:
        if not self.damped or self.rng.random() < 0.3:
            return {}
        beta, share = self.omega * self.decades(0, 3), self.decades(-2, -0.7)
        kernels = (
            {"type": "loss", "eta": share},
            {"type": "exponential", "A": share * beta, "beta": beta},
            {"type": "rzhanitsyn", "A": share * beta**0.5 / np.pi**0.5, "beta": beta, "alpha": 0.5},
        )
        return {"kernel": self.pick(*kernels)}

    def layer(self, number: int) -> Table:
        layer: Table = {"EI": self.rigidity * self.decades(-1, 1), "h": self.length / 50}
        if self.kind != "static":
            layer |= {"rho": self.mass * self.decades(-0.5, 0.5) / layer["h"], **self.kernel()}
        if number < self.layers:
            layer["filler"] = self.rigidity / self.length**4 * self.decades(-1, 8)
        # The last layer keeps the strip's own supports, so that something holds the stack.
        return layer | (self.supports() if number < self.layers and self.rng.random() < 0.3 else {})

    def foundation(self) -> Table:
        if self.bed == "half-plane":
            modulus = self.rigidity / self.length**3 * self.decades(-1, 4.5)
            return {"model": "half-plane", "E": modulus, "nu": 0.3}
        k = self.rigidity / self.length**4 * self.decades(-1, 6 if self.kind == "modes" else 11)
        if self.bed == "winkler":
            return {"model": "winkler", "k": k, **self.kernel()}
        g = 2 * (k * self.rigidity) ** 0.5 * self.decades(-2, 1.5)
        outside = self.pick("none", "none", "vlasov", "meshed")
        return {"model": "pasternak", "k": k, "g": g, "outside": outside, **self.kernel()}

    def load(self) -> Table:
        size = self.force * self.rng.normal()
        q, at, other = size / self.length, self.place(), self.place()
        span = sorted([at, other]) if abs(at - other) > 1e-6 * self.length else [0, self.length]
        load: Table = self.pick(
            {"type": "uniform", "q": q},
            {"type": "patch", "q": q, "x": span},
            {"type": "linear", "q": [q, q * self.rng.normal()], "x": span},
            {"type": "sine", "q": q, "m": self.pick(1, 2, 7), "x": span},
            {"type": "point", "P": size, "at": at},
            {"type": "point", "P": size, "at": at},
            {"type": "couple", "M": size * self.length / 10, "at": at},
        )
        self.landmarks += load.get("x", [at])
        return load | {"layer": int(self.rng.integers(self.layers)) + 1}

    def check(self) -> Table:
        layer = int(self.rng.integers(self.layers)) + 1
        if self.kind == "modes":
            shape = {"field": "w", "layer": layer, "at": self.place()}
            return {"mode": self.pick(1, 1, 2, 3, 5), **self.pick({"field": "omega"}, shape)}
        beneath = ["filler"] if layer < self.layers else [] if self.bed == "none" else ["p"]
        field = self.pick("w", "slope", "M", "Q", *beneath, *beneath)
        return {"field": field, "layer": layer, "at": self.place()}

    def case(self) -> Table:
        case: Table = {
            "strip": {"length": self.length, **self.supports()},
            "layers": [self.layer(number) for number in range(1, self.layers + 1)],
            "analysis": {"type": self.kind},
        }
        if self.bed != "none":
            case["foundation"] = self.foundation()
        if self.kind == "harmonic":
            case["analysis"]["omega"] = self.omega * self.decades(-0.5, 3.5)
        if self.kind != "modes":
            case["loads"] = [self.load() for _ in range(self.pick(1, 2, 4))]
        checks = [self.check() | {"name": f"check_{number}"} for number in range(1, 6)]
        return case | {"checks": checks}
