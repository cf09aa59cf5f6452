"""A hollow steel beam, clamped at one end: light, or stiff? Mass is in kg and sag in mm."""

import sim

LENGTH, LOAD = 2.0, 4000.0  # m, N
DENSITY, MODULUS, STRENGTH = 7850.0, 210e9, 160e6  # kg/m³, Pa, Pa


def section(x):
    """The area and the second moment of a rectangular tube; x is width, height and wall in mm."""
    width, height, wall = x.T / 1000
    inner_width, inner_height = width - 2 * wall, height - 2 * wall
    area = width * height - inner_width * inner_height
    return area, (width * height**3 - inner_width * inner_height**3) / 12


def mass_and_deflection(x):
    area, moment = section(x)
    return DENSITY * area * LENGTH, 1000 * LOAD * LENGTH**3 / (3 * MODULUS * moment)


def overload(x):
    """At most 0 while the stress at the clamp is allowed."""
    _, moment = section(x)
    return LOAD * LENGTH * x[:, 1] / 2000 / moment / STRENGTH - 1


problem = sim.Problem(
    mass_and_deflection,
    lower=[30, 40, 2],
    upper=[100, 160, 10],
    names=("mass", "sag"),
    constraints=overload,
)
