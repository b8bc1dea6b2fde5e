"""A head of concentric shells, and the potential on its surface of a dipole in any shell.

Axes are +x right, +y nose, +z up. Places are in mm, moments in nA·m and potentials in µV.
"""

from dataclasses import dataclass

import numpy as np

_MOST_TERMS = 4000


@dataclass(frozen=True)
class Head:
    """The defaults are those of Hafezi and colleagues (2015): brain, cerebrospinal fluid, skull and scalp."""

    radii: tuple[float, ...] = (85, 86, 93, 99)
    conductivities: tuple[float, ...] = (0.33, 1.0, 0.0042, 0.33)  # S/m

    def lead_field(self, electrodes: np.ndarray, places: np.ndarray) -> np.ndarray:
        """The potential of a unit dipole along each axis, as electrodes × places × 3, for unit `electrodes`.

        By reciprocity it is the gradient, at the dipole, of the potential of a unit current into the electrode.
        That potential is a Legendre series, and is as easy to write in one shell as in another.
        """
        places = np.atleast_2d(np.asarray(places, dtype=float))
        places = np.where(np.linalg.norm(places, axis=1, keepdims=True) < 1e-6, [0, 0, 1e-6], places)
        radius = np.linalg.norm(places, axis=1)
        if radius.max() >= self.radii[-1]:
            raise ValueError("A dipole lies outside the head.")
        outward = places / radius[:, None]
        cosine = electrodes @ outward.T
        value, slope = self._radial_terms(radius)

        radial, tangential = np.zeros_like(cosine), np.zeros_like(cosine)
        previous, legendre, derivative = np.ones_like(cosine), cosine, np.ones_like(cosine)
        for n in range(1, len(value) + 1):
            radial += slope[n - 1] * legendre
            tangential += value[n - 1] * derivative
            derivative = (n + 1) * legendre + cosine * derivative
            previous, legendre = legendre, ((2 * n + 1) * cosine * legendre - n * previous) / (n + 1)
        field = (radial - tangential * cosine)[..., None] * outward + tangential[..., None] * electrodes[:, None]
        return field / radius[:, None] * 1e3 / (4 * np.pi * self.radii[-1])

    def _radial_terms(self, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each order's radial factor f(r) and r·f′(r), as orders × places.

        In a shell from r₀ to r₁, f is a·((r/r₁)ⁿ + b·(r₀/r)ⁿ⁺¹): no power exceeds 1, so none overflows.
        """
        terms = int(np.clip(np.log(1e-9) / np.log(radius.max() / self.radii[-1]), 4, _MOST_TERMS))
        n = np.arange(1.0, terms + 1)[:, None]
        shells = list(zip((0, *self.radii[:-1]), self.radii, self.conductivities, strict=True))

        reflections = []
        admittance = np.zeros_like(n)  # σ·r·f′/f, which is continuous across each boundary
        for inner, outer, sigma in shells:
            b = (inner / outer) ** n * (n - admittance / sigma) / (n + 1 + admittance / sigma)
            at_outer = b * (inner / outer) ** (n + 1)
            admittance = sigma * (n - (n + 1) * at_outer) / (1 + at_outer)
            reflections.append(b)

        value, slope = np.zeros((2, terms, len(radius)))
        boundary = (2 * n + 1) / admittance
        for (inner, outer, _), b in reversed(list(zip(shells, reflections, strict=True))):
            a = boundary / (1 + b * (inner / outer) ** (n + 1))
            inside = (radius > inner) & (radius <= outer)
            growing, fading = (radius[inside] / outer) ** n, b * (inner / radius[inside]) ** (n + 1)
            value[:, inside] = a * (growing + fading)
            slope[:, inside] = a * (n * growing - (n + 1) * fading)
            boundary = a * ((inner / outer) ** n + b)
        return value, slope


HEAD = Head()


def spread_evenly(count: int, lowest: float = -1) -> np.ndarray:
    """Unit vectors that cover the sphere evenly above the height `lowest` (a Fibonacci lattice)."""
    z = 1 - (1 - lowest) * (np.arange(count) + 0.5) / count
    azimuth = np.arange(count) * np.pi * (3 - np.sqrt(5))
    return np.column_stack([np.sqrt(1 - z**2) * np.cos(azimuth), np.sqrt(1 - z**2) * np.sin(azimuth), z])


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
