"""Fitting the pointing model to sightings of the sun.

A sighting is (azimuth, elevation, measured angles...). The fit is a generator that yields often,
so that whoever runs it can let the control loop in between.
"""

from math import cos, radians, sqrt

from sunhelm.sky.pointing import as_seen
from sunhelm.sky.single_axis import SingleAxis
from sunhelm.sky.tilt_roll import TiltRoll

if False:  # types only
    from collections.abc import Generator, Sequence

    from sunhelm.interfaces import Angles, Sighting
    from sunhelm.settings.types import MountSettings

# The unknowns of each mount. When the data cannot support them all, the last ones are left at 0.
_UNKNOWNS = {
    "single_axis": (("offset1", "tilt", "bearing"), 3),
    "azimuth_elevation": (("offset1", "offset2", "lean_east", "lean_north", "skew", "sag"), 4),
    "tilt_roll": (("offset1", "offset2", "bearing", "tilt"), 4),
}
_PROBE = 0.25  # degrees: large enough for a slope to survive 32-bit rounding
_LARGEST = 15


class Model:
    offset1 = offset2 = lean_east = lean_north = skew = sag = tilt = bearing = 0.0


class Fit:
    """After run(): `model`, `residual` and `doubt` (degrees), and the sightings `rejected`."""

    def __init__(self, mount: "MountSettings", noise: float, allowed: float) -> None:
        """`noise` is the least that a sighting can be out, and `allowed` the most `doubt`."""
        self._mount, self._noise, self._allowed = mount, noise, allowed
        self.model, self.names = Model(), _UNKNOWNS[mount.type][0]
        self.residual = self.doubt = 0.0
        self.rejected = 0

    def _predict(self, azimuth: float, elevation: float) -> list[float]:
        mount, model = self._mount, self.model
        heading = mount.axis_azimuth + model.bearing
        angles: Angles
        if mount.type == "single_axis":
            axis = SingleAxis(mount.axis_tilt + model.tilt, heading, -180, 180, backtrack=False)
            angles = axis.angles(azimuth, elevation, None)
        else:
            angles = as_seen(mount.type, heading, model, azimuth, elevation)  # type: ignore[arg-type]
            if mount.type == "tilt_roll":
                angles = TiltRoll(heading, -180, 180, -180, 180).angles(angles[0], angles[1], None)
        return [angle - offset for angle, offset in zip(angles, (model.offset1, model.offset2))]

    def _gaps(self, first: "Angles", second: "Angles") -> list[float]:
        """Return the differences of two sets of angles, as angles on the sky."""
        gaps = [(a - b + 180) % 360 - 180 for a, b in zip(first, second)]
        if self._mount.type != "single_axis":
            narrowed = 0 if self._mount.type == "azimuth_elevation" else 1
            gaps[narrowed] *= cos(radians(second[1 - narrowed]))
        return gaps

    def _slopes(self, sun: "Angles", predicted: list[float]) -> list[list[float]]:
        columns = []
        for name in self.names:
            value = getattr(self.model, name)
            setattr(self.model, name, value + _PROBE)
            columns.append(self._gaps(self._predict(sun[0], sun[1]), predicted))
            setattr(self.model, name, value)
        return [[column[row] / _PROBE for column in columns] for row in range(len(predicted))]

    def _miss(self, sighting: "Sighting") -> float:
        gaps = self._gaps(sighting[2:], self._predict(sighting[0], sighting[1]))
        return sqrt(sum(gap * gap for gap in gaps))

    def run(
        self, sightings: "list[Sighting]", sky: "Sequence[Angles]"
    ) -> "Generator[None, None, None]":
        """`sky` lists directions where the model must hold. Raise ValueError to refuse."""
        names, fewest = _UNKNOWNS[self._mount.type]
        axes, reason = 1 if self._mount.type == "single_axis" else 2, ""
        for count in range(len(names), fewest - 1, -1):
            if len(sightings) * axes <= count:
                reason = "it needs at least %d sightings" % (count // axes + 1)
                continue
            self.model, self.names = Model(), names[:count]
            system = yield from self._fit_robustly(list(sightings), axes)
            gain = 0.0
            for sun in sky:
                slopes = self._slopes(sun, self._predict(sun[0], sun[1]))
                gain = max(gain, sqrt(sum(system.gain(row) ** 2 for row in slopes)))
                yield None
            self.doubt = gain * max(self._noise, self.residual)
            if self.residual > self._allowed:
                raise ValueError("the sightings disagree by %.2f degrees" % self.residual)
            if self.doubt > self._allowed:
                reason = "the sightings cover too little of the sky: take some earlier and later"
            elif max(abs(getattr(self.model, name)) for name in self.names) > _LARGEST:
                raise ValueError("errors this large mean a wrong time, place or switch angle")
            else:
                return
        raise ValueError(reason)

    def _fit_robustly(
        self, kept: "list[Sighting]", axes: int
    ) -> "Generator[None, None, LeastSquares]":
        """Drop the worst sighting while it stands far out from the rest, up to a fifth of them."""
        self.rejected, most = 0, len(kept) // 5
        while True:
            for _ in range(2 if self.rejected else 4):
                system = yield from self._improve(kept)
            misses = []
            for sighting in kept:
                misses.append(self._miss(sighting))
                yield None
            spare = len(kept) * axes - len(self.names)
            self.residual = sqrt(sum(miss * miss for miss in misses) / spare)
            usual = max(self._noise, sorted(misses)[len(misses) // 2])
            if max(misses) < 3.5 * usual or self.rejected >= most or spare <= axes:
                return system
            kept.pop(misses.index(max(misses)))
            self.rejected += 1

    def _improve(self, sightings: "list[Sighting]") -> "Generator[None, None, LeastSquares]":
        """Take one Gauss-Newton step."""
        system = LeastSquares(len(self.names))
        for sighting in sightings:
            predicted = self._predict(sighting[0], sighting[1])
            gaps = self._gaps(sighting[2:], predicted)
            rows = self._slopes(sighting, predicted)
            for slopes, gap in zip(rows, gaps):
                system.add(slopes, gap)
            yield None
        for name, step in zip(self.names, system.solve()):
            setattr(self.model, name, getattr(self.model, name) + max(-10, min(10, step)))
        return system


class LeastSquares:
    """By Givens rotations, one row at a time. That needs no matrix of observations in RAM, and
    unlike the normal equations it does not square the condition number, which 32-bit floats could
    not afford."""

    def __init__(self, unknowns: int) -> None:
        self._size = unknowns
        self._triangle = [[0.0] * (unknowns + 1) for _ in range(unknowns)]
        for index in range(unknowns):
            self._triangle[index][index] = 1e-4  # so that it can always be solved

    def add(self, slopes: list[float], value: float) -> None:
        row = slopes + [value]
        for index, pivot in enumerate(self._triangle):
            length = sqrt(pivot[index] * pivot[index] + row[index] * row[index])
            cosine, sine = pivot[index] / length, row[index] / length
            for column in range(index, self._size + 1):
                kept, new = pivot[column], row[column]
                pivot[column], row[column] = cosine * kept + sine * new, cosine * new - sine * kept

    def solve(self) -> list[float]:
        solution = [0.0] * self._size
        for index in range(self._size - 1, -1, -1):
            row = self._triangle[index]
            known = sum(row[column] * solution[column] for column in range(index + 1, self._size))
            solution[index] = (row[-1] - known) / row[index]
        return solution

    def gain(self, slopes: list[float]) -> float:
        """Return how much an observation's noise grows in a prediction with these slopes."""
        parts: list[float] = []
        for index in range(self._size):
            known = sum(self._triangle[row][index] * parts[row] for row in range(index))
            parts.append((slopes[index] - known) / self._triangle[index][index])
        return sqrt(sum(part * part for part in parts))
