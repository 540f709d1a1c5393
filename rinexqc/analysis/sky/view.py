"""The satellites as they stand in a station's sky."""

from dataclasses import dataclass

import numpy as np

from rinexqc.common.physics import Triple, local_axes
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.rinex.input.lines import Floats, Integers, Mask


def look_angles_deg(station_m: Triple, satellite_m: Floats) -> tuple[Floats, Floats]:
    """Azimuth, from north through east, and elevation, of positions [..., 3]."""
    axes = np.array(local_axes(*station_m))
    local_m = axes @ satellite_m.reshape(-1, 3).T - (axes @ np.array(station_m))[:, None]
    east_m, north_m, up_m = local_m.reshape(3, *satellite_m.shape[:-1])
    azimuth_deg = np.degrees(np.arctan2(-east_m, -north_m)) + 180
    return azimuth_deg, np.degrees(np.arctan2(up_m, np.sqrt(east_m**2 + north_m**2)))


@dataclass(frozen=True, slots=True)
class View:
    """One system's satellites, by [satellite, epoch]. Angles are NaN where there is no orbit."""

    prns: Integers
    azimuth_deg: Floats
    elevation_deg: Floats
    healthy: Mask


class Viewpoint:
    """A station under the orbits. It notes which files served, and what was amiss with them."""

    def __init__(self, catalogue: OrbitCatalogue) -> None:
        self._catalogue = catalogue
        self.station_m: Triple | None = None
        self.time_offset_ns = 0  # from the file's time system to GPS time
        self.files: dict[str, None] = {}
        self.remarks: dict[str, None] = {}

    def view(self, system: str, time_ns: Integers) -> View:
        """The sky at times of the file. It is empty while the station's place is unknown."""
        gps_ns = time_ns + self.time_offset_ns
        orbits = self._catalogue.covering(int(gps_ns.min()), int(gps_ns.max()))
        self.files |= dict.fromkeys(map(str, orbits.files))
        self.remarks |= dict.fromkeys(orbits.remarks)
        if self.station_m is None:
            nothing = np.empty((0, len(gps_ns)))
            return View(np.empty(0, np.int64), nothing, nothing, nothing.astype(np.bool_))
        prns, position_m, healthy = orbits.track(system, gps_ns)
        return View(prns, *look_angles_deg(self.station_m, position_m), healthy)
