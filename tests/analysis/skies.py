"""A simulated station with orbits that fit, and ways to hide parts of its sky."""

from copy import deepcopy
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np

from simulator import signals_for
from simulator.constellation import ORIGIN
from simulator.navigation import navigation_file
from simulator.rinex import Station, rinex_text
from simulator.signals import constellation_of

START = datetime(2023, 6, 1)
HALF_DAY = {"epochs": 145, "interval_s": 300}
HOUR = {"epochs": 13, "interval_s": 300}
ASIDE = ("igs/sampling", "igs/new-station")  # few epochs and systems keep the files small
OPTIONS = {"orbits": (Path("orbits.nav"),)}


class Sky:
    """Angles are by [epoch, satellite], and are worked out apart from the product's."""

    def __init__(self, **settings):
        self.settings = settings
        self.signals = signals_for(true_ranges=True, lowest_elevation_deg=0, **settings)
        session = self.signals.session
        self.names = np.array(self.signals.satellites)
        self.epoch = np.arange(session.epochs)[:, None]
        time_s = (session.start - ORIGIN).total_seconds() + session.interval_s * self.epoch
        site_m = np.array(session.position_m)
        systems = [constellation_of(session, system) for system in session.systems]
        self.elevation_deg = np.degrees(
            np.hstack([s.seen_from(site_m, time_s)[1] for s in systems])
        )
        sight_m = np.hstack([system.position_m(time_s) for system in systems]) - site_m
        east = np.cross([0, 0, 1], site_m)
        north = np.cross(site_m / np.linalg.norm(site_m), east)
        self.azimuth_deg = np.degrees(np.arctan2(sight_m @ east, sight_m @ north)) % 360

    def text(self, hidden=False, **added):
        """The file without the `hidden` cells, and with arrays added to some types."""
        signals = deepcopy(self.signals)
        for code, values in signals.values.items():
            signals.values[code] = np.where(hidden, np.nan, values + added.get(code, 0))
        return rinex_text(Station(version="3.04"), signals)

    def orbits(self, unhealthy=(), **changes):
        return navigation_file(unhealthy, version="3.04", **self.settings | changes)

    def wall(self, first_deg, width_deg, top_deg):
        is_behind = (self.azimuth_deg - first_deg) % 360 < width_deg
        return is_behind & (self.elevation_deg < top_deg)

    @property
    def highest(self):
        """The satellite that stays highest."""
        return str(self.names[self.elevation_deg.min(axis=0).argmax()])


@cache
def sky(start=START, **settings):
    return Sky(start=start, **settings)
