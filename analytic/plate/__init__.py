"""Series and closed forms for plates, in order of preference."""

SOLVERS = (
    "levy.solver:Levy",
    "superposition:Superposition",
    "navier.solver:Navier",
    "levy_modes.solver:LevyModes",
    "collocation.solver:Collocation",
    "collocation.solver:PaperCollocation",
    "axisymmetric:Axisymmetric",
    "michell:Michell",
    "bryan:Bryan",
    "disc_modes:DiscModes",
    "triangle.beams:UniformTriangle",
    "triangle.lame:LameModes",
)
