"""One synthetic station's figures, day by day.

Levels and day-to-day scatter are those of AGGO, BRUX and ZIMM over runs of three or four days in
2016, 2020 and 2021. Such runs cannot show heavy tails, weather or seasons, so those are assumed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rinexqc.common.physics import local_axes
from rinexqc.history.rows import Key
from simulator.network_events import Happening
from simulator.network_sites import Site

Daily = NDArray[np.float64]
INTERVAL_S, EPOCHS = 30, 2880


class Model(NamedTuple):
    receiver: str
    firmware: str
    signals: tuple[str, ...]  # system, band and tracking mode
    offset_m: float  # of P1 - C1, where it has P1
    noise: float
    gain_db: float


def _signals(text: str) -> tuple[str, ...]:
    return tuple(text.split())


MODELS = (
    Model("SEPT POLARX4TR", "2.9.6", _signals("G1C G1W G2W G2L R1C R2C E1C E5Q"), -0.32, 1, 0),
    Model(
        "SEPT POLARX5TR",
        "5.3.2",
        _signals("G1C G1W G2W G2L G5Q R1C R2C E1C E5Q E6C C2I"),
        -0.51,
        1.2,
        -0.5,
    ),
    Model("LEICA GR25", "4.31", _signals("G1C G2W G2S G5Q R1C R2P E1C E5Q"), np.nan, 1.3, 2),
    Model("TRIMBLE NETR9", "5.45", _signals("G1C G2W G2X G5X R1C R2C"), np.nan, 1.25, -0.4),
)


class _System(NamedTuple):
    satellites: int
    in_view: float
    in_view_scatter: float  # relative
    multipath_m: float
    multipath_scatter: float  # relative
    strength_scatter_db: float


_SYSTEMS = {
    "G": _System(31, 10.3, 0.002, 0.23, 0.012, 0.06),
    "R": _System(23, 7.9, 0.015, 0.38, 0.025, 0.1),
    "E": _System(24, 8.0, 0.03, 0.16, 0.05, 0.12),
    "C": _System(22, 7.0, 0.02, 0.4, 0.1, 0.25),
}
_SHARES = {"G2L": 0.62, "G2S": 0.62, "G2X": 0.62, "G5Q": 0.4, "G5X": 0.4, "R2C": 0.89, "R2P": 0.89}


class StationDays:
    """`figures` and `position_m` of one station. NaN is a figure that a day lacks."""

    def __init__(
        self,
        site: Site,
        models: NDArray[np.int64],
        planted: dict[Happening, Daily],
        random: np.random.Generator,
    ) -> None:
        self._random, self._planted, self._models = random, planted, models
        self._days = len(models)
        self._roughness = random.lognormal(0, 0.3)  # some stations scatter more than others
        exposure = np.clip(abs(abs(site.latitude_deg) - 35) / 30, 0.05, 1) ** 2
        self._storm = planted[Happening.STORM] * exposure * random.lognormal(0, 0.5, self._days)
        self._surroundings = self._weather_and_seasons()
        self._masked = 1 - 0.017 * planted[Happening.MASK]  # the share of the sky that is left
        self.figures: dict[Key, Daily] = {}
        self._add_whole_file()
        for letter in _SYSTEMS:
            self._add_system(letter)
        self.position_m = self._solved(site)

    def _scatter(self, sigma: float) -> Daily:
        """Student's t with three degrees of freedom: one day in 65 lies beyond five sigma."""
        return sigma * self._roughness * self._random.standard_t(3, self._days)

    def _weather_and_seasons(self) -> Daily:
        """The relative rise in multipath that all signals share."""
        random, days = self._random, self._days
        wander = np.convolve(random.normal(0, 0.008, days + 39), 0.9 ** np.arange(40), "valid")
        season = 0.03 * np.sin(2 * np.pi * (np.arange(days) / 365 + random.random()))
        showers = (random.random(days + 1) < 0.01) * random.uniform(0.05, 0.3, days + 1)
        return wander * self._roughness + season + showers[1:] + 0.6 * showers[:-1]

    def _of_model(self, values: list[float] | list[bool]) -> Daily:
        return np.array(values, float)[self._models]

    def _add_whole_file(self) -> None:
        random, days, planted = self._random, self._days, self._planted
        hiccups = (random.random(days) < 0.03) * random.exponential(0.015, days)
        self._epochs = np.round(EPOCHS * np.clip(1 - hiccups - planted[Happening.SHORT_DAY], 0, 1))
        offset_m = self._of_model([model.offset_m for model in MODELS]) + random.normal(0, 0.1)
        offset_m += planted[Happening.TWIN_SWAP] + 0.012 * planted[Happening.FLEX_POWER]
        self.figures |= {
            Key("interval_s"): np.full(days, INTERVAL_S, float),
            Key("epochs_expected"): np.full(days, EPOCHS, float),
            Key("epochs_present"): self._epochs,
            Key("p1_c1_offset_m"): offset_m + self._scatter(0.002),
            Key("p1_c1_sigma_m"): np.where(np.isnan(offset_m), np.nan, 0.008),
            Key("mask_deg"): np.full(days, 10.0),
        }

    def _add_system(self, letter: str) -> None:
        system, planted, random = _SYSTEMS[letter], self._planted, self._random
        signals = [[signal for signal in model.signals if signal[0] == letter] for model in MODELS]
        is_held = self._of_model([bool(held) for held in signals]) > 0
        if letter == "R":
            is_held &= planted[Happening.LOST_SYSTEM] == 0
        off_the_air = planted[Happening.SICK_SATELLITE] * (letter == "G")
        tracked = (1 - off_the_air / system.satellites) * (1 - 0.001 * np.minimum(self._storm, 90))
        expected = self._epochs * system.in_view * np.exp(self._scatter(system.in_view_scatter))
        expected = np.where(is_held, expected * random.uniform(0.9, 1.1), np.nan)
        records = np.round(expected * tracked * self._masked)
        slip_rate = random.lognormal(np.log(0.0006), 0.7) * random.lognormal(0, 0.5, self._days)
        slip_rate *= np.maximum(planted[Happening.SLIPS], 1) + self._storm
        slips = np.where(is_held, random.poisson(np.nan_to_num(records) * slip_rate), np.nan)
        lowest_deg = np.maximum(0.3 + abs(self._scatter(0.05)), planted[Happening.MASK])
        seen = tracked * np.minimum(self._masked / 0.83, 1) * (1 - abs(self._scatter(0.002)))
        for name, values in {
            "records": records,
            "satellites": system.satellites - off_the_air,
            "slips": slips,
            "sky_expected": np.round(0.83 * expected),
            "sky_present": np.round(0.83 * expected * seen),
            "lowest_elevation_deg": lowest_deg,
        }.items():
            self.figures[Key(name, letter)] = np.where(is_held, values, np.nan)
        for signal in sorted({signal for held in signals for signal in held}):
            self._add_signal(signal, records)

    def _add_signal(self, signal: str, records: Daily) -> None:
        letter, system = signal[0], _SYSTEMS[signal[0]]
        planted, random = self._planted, self._random
        is_held = self._of_model([signal in model.signals for model in MODELS]) * records > 0
        if signal.startswith("G2"):
            is_held &= planted[Happening.LOST_SIGNAL] == 0
        if not is_held.any():
            return
        share = _SHARES.get(signal, 0.99) - abs(self._scatter(0.004 if letter == "G" else 0.015))
        share = np.clip(share - 0.002 * self._storm * (signal == "G2W"), 0.05, 1)
        multipath_m = system.multipath_m * random.lognormal(0, 0.2) * self._masked
        multipath_m *= self._of_model([model.noise for model in MODELS])
        multipath_m *= np.exp(self._surroundings + self._scatter(system.multipath_scatter))
        multipath_m *= (1 + planted[Happening.MULTIPATH]) * (1 + 0.005 * self._storm)
        strength = self._of_model([model.gain_db for model in MODELS]) + random.normal(44, 1.5)
        strength += self._scatter(system.strength_scatter_db) - 5 * self._surroundings
        strength += 10 * (1 - self._masked) - planted[Happening.STRENGTH]
        if signal.endswith("W"):
            strength += planted[Happening.FLEX_POWER] - 13
        for name, kind, values in (
            ("count", "C", np.round(records * share)),
            ("count", "L", np.round(records * share)),
            ("multipath_m", "C", multipath_m),
            ("strength", "S", strength),
        ):
            self.figures[Key(name, letter, kind + signal[1:])] = np.where(is_held, values, np.nan)

    def _solved(self, site: Site) -> Daily:
        east_m = self._scatter(0.12) + self._planted[Happening.MOVE]
        up_m = self._scatter(0.25) + 0.02 * self._storm
        local_m = np.column_stack([east_m, self._scatter(0.12), up_m])
        solved_m: Daily = site.position_m + local_m @ np.array(local_axes(*site.position_m))
        return solved_m
