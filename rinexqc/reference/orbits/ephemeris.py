"""Which broadcast record serves a satellite at a time."""

import numpy as np

from rinexqc.reference.orbits.broadcast import is_healthy, locate, toe_s
from rinexqc.reference.orbits.states import States
from rinexqc.rinex.codes import GLONASS_CHANNELS
from rinexqc.rinex.input.lines import Integers, Mask
from rinexqc.rinex.navigation.layout import State
from rinexqc.rinex.navigation.model import Records
from rinexqc.rinex.times import SECOND_NS

# How far from its epoch a record is good for ranging, and how far for angles. Angles would bear
# more, but a satellite that has been silent for longer may be switched off, and is not expected.
_FRESH_MINUTES = {"G": 121, "I": 121, "E": 121, "C": 61, "J": 61, "R": 31, "S": 6}
_USABLE_HOURS = {"G": 4, "I": 4, "E": 4, "C": 4, "J": 4, "R": 1, "S": 1}
_PRN_SPACING_S = 1e10


def within_reach(records: Records, first_ns: int, last_ns: int) -> Records:
    """The records that can serve between two times."""
    reach_s, epoch_s = 3600 * _USABLE_HOURS[records.system], toe_s(records)
    first_s, last_s = first_ns / SECOND_NS - reach_s, last_ns / SECOND_NS + reach_s
    return records.take((epoch_s > first_s) & (epoch_s < last_s))


class BroadcastOrbits:
    """One system. Of records with one epoch, the first serves, and any can make it unhealthy."""

    def __init__(self, records: Records) -> None:
        keys = records.prn * _PRN_SPACING_S + np.round(toe_s(records))
        self._keys, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
        self._records = records.take(firsts)
        self._healthy = np.bincount(which, ~is_healthy(records)) == 0
        self.prns: Integers = np.unique(records.prn)

    def channels(self) -> dict[int, int]:
        """For GLONASS: the frequency channel that most of each slot's records give."""
        written, channels = self._records.values[:, State.CHANNEL], {}
        written = np.where(written > 127, written - 256, written)  # some write it as a byte
        is_possible = np.isin(written, GLONASS_CHANNELS)
        for slot in self.prns.tolist():
            own = written[(self._records.prn == slot) & is_possible]
            if len(own):
                values, counts = np.unique(own, return_counts=True)
                channels[slot] = int(values[counts.argmax()])
        return channels

    def is_unhealthy(self, prn: Integers, time_ns: Integers) -> Mask:
        chosen, is_usable, _ = self._nearest(prn, time_ns)
        healthy: Mask = self._healthy[chosen]
        return is_usable & ~healthy

    def states(self, prn: Integers, time_ns: Integers) -> States:
        chosen, rows, is_fresh = self._nearest(prn, time_ns)
        position_m, clock_s = locate(self._records, chosen[rows], time_ns[rows] / SECOND_NS)
        states = States.unknown(len(prn))
        states.put(rows, States(position_m, clock_s, self._healthy[chosen[rows]], is_fresh[rows]))
        return states

    def _nearest(self, prn: Integers, time_ns: Integers) -> tuple[Integers, Mask, Mask]:
        """The record, whether it is usable, and whether it is fresh."""
        keys, system = prn * _PRN_SPACING_S + time_ns / SECOND_NS, self._records.system
        chosen = np.searchsorted((self._keys[1:] + self._keys[:-1]) / 2, keys)
        age_s = abs(keys - self._keys[chosen])
        return chosen, age_s <= 3600 * _USABLE_HOURS[system], age_s <= 60 * _FRESH_MINUTES[system]
