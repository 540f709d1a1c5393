"""Plants a fault in the text of a plain RINEX 2 or 3 observation file, real or simulated."""

import random
import re
from collections.abc import Callable, Collection
from statistics import median

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.codes import band_of, frequency_hz, is_pseudorange
from simulator.layout import FIELD_WIDTH, SLOTS_LABEL, VALUE_WIDTH, Layout, layout_of

EPOCHS_BETWEEN_JUMPS = 4
_CHANNELS = range(-7, 7)


def plant(
    text: str,
    kind: str,
    *codes: str,
    system: str = "G",
    satellites: Collection[str] | None = None,
    epochs: slice = slice(None),
    amount: float | None = None,
) -> str:
    """The text with one fault, by default on all of a system's satellites and at all epochs.

    reversed      The codes change sign.
    scaled        The codes are multiplied by `amount`.
    in-metres     Phases are given in metres, and Dopplers in metres a second.
    other-band    The first code is given in cycles of the second's band.
    channel       GLONASS channels move by `amount` (1), around the ends of -7 to 6: in the header
                  or, if codes are given, in the values of those phases and Dopplers.
    exchanged     Two codes change columns.
    copied        The first code overwrites the second, where both have a value.
    frozen        The codes, or without any all of them, repeat their first value.
    jumping       The codes jump at every fourth epoch, by `amount` (300) to twice as many metres,
                  and differently on each satellite.

    Raises ValueError if that changes nothing, so that no test passes on a sound file.
    """
    layout = layout_of(text)
    lines = list(layout.lines)
    numbers = range(len(layout.epochs))[epochs]
    names = layout.satellites(system) if satellites is None else satellites
    if kind == "channel" and not codes:
        if len(numbers) < len(layout.epochs):
            raise ValueError("a header holds for all epochs: name the codes to change instead")
        _misstate_channels(lines, layout, names, amount)
    else:
        for name in names:
            _KINDS[kind](_Track(layout, lines, name, numbers), codes, amount)
    if lines == layout.lines:
        raise ValueError(f"'{kind}' changes nothing in these codes, satellites and epochs")
    return "\n".join(lines)


class _Track:
    """One satellite at the chosen epochs. It reads the sound text, and writes to `lines`."""

    def __init__(self, layout: Layout, lines: list[str], satellite: str, numbers: range) -> None:
        self.layout, self.satellite, self.system = layout, satellite, satellite[0]
        self.numbers = [n for n in numbers if satellite in layout.epochs[n].records]
        self._lines = lines

    def values(self, code: str) -> dict[int, float]:
        values = self.layout.values(self.satellite, code)
        return {number: values[number] for number in self.numbers if number in values}

    def set_values(self, code: str, values: dict[int, float]) -> None:
        for number, value in values.items():
            if len(written := f"{value:{VALUE_WIDTH}.3f}") > VALUE_WIDTH:
                raise ValueError(f"{written} does not fit a field")
            self.write(number, code, written)

    def scale(self, code: str, factor: float) -> None:
        self.set_values(code, {n: value * factor for n, value in self.values(code).items()})

    def field(self, number: int, code: str) -> str:
        at, column = self._place(number, code)
        return self.layout.lines[at].rstrip("\r")[column : column + FIELD_WIDTH].ljust(FIELD_WIDTH)

    def write(self, number: int, code: str, new: str) -> None:
        at, column = self._place(number, code)
        old = self._lines[at].rstrip("\r")
        line = old[:column].ljust(column) + new + old[column + len(new) :]
        padded = line.rstrip().ljust(len(old) if old.endswith(" ") else 0)
        self._lines[at] = padded + self._lines[at][len(old) :]

    def wavelength_m(self, code: str, channel: int | None = None) -> float:
        if self.system == "R" and channel is None:
            channel = self.channel()
        hertz = frequency_hz(self.system, band_of(self.system, code, self.layout.version), channel)
        if hertz is None:
            raise ValueError(f"{code} is on no band of system {self.system}")
        return SPEED_OF_LIGHT_M_S / hertz

    def channel(self) -> int:
        """The header's; or, as RINEX 2 has none, the one at which L1 keeps pace with C1."""
        if self.satellite in self.layout.channels or not self.layout.is_old:
            return self.layout.channels.get(self.satellite, 0)
        cycles, metres = (self.layout.values(self.satellite, code) for code in ("L1", "C1"))
        both = cycles.keys() & metres.keys()
        steps = [
            (cycles[n + 1] - cycles[n], metres[n + 1] - metres[n]) for n in both if n + 1 in both
        ]

        def misfit_m(channel: int) -> float:
            wavelength_m = self.wavelength_m("L1", channel)
            return median(abs(phase * wavelength_m - code_m) for phase, code_m in steps)

        return min(_CHANNELS, key=misfit_m) if steps else 0

    def _place(self, number: int, code: str) -> tuple[int, int]:
        row, column = self.layout.place(self.system, code)
        return self.layout.epochs[number].records[self.satellite] + row, column


_Codes = tuple[str, ...]


def _reversed(track: _Track, codes: _Codes, amount: float | None) -> None:
    _scaled(track, codes, -1)


def _scaled(track: _Track, codes: _Codes, amount: float | None) -> None:
    for code in codes:
        track.scale(code, 1 if amount is None else amount)


def _in_metres(track: _Track, codes: _Codes, amount: float | None) -> None:
    for code in codes:
        track.scale(code, track.wavelength_m(code))


def _other_band(track: _Track, codes: _Codes, amount: float | None) -> None:
    code, other = codes
    track.scale(code, track.wavelength_m(code) / track.wavelength_m(other))


def _other_channel(track: _Track, codes: _Codes, amount: float | None) -> None:
    true = track.channel()
    for code in codes:
        wrong_m = track.wavelength_m(code, _moved(true, amount))
        track.scale(code, track.wavelength_m(code, true) / wrong_m)


def _exchanged(track: _Track, codes: _Codes, amount: float | None) -> None:
    first, second = codes
    for number in track.numbers:
        track.write(number, first, track.field(number, second))
        track.write(number, second, track.field(number, first))


def _copied(track: _Track, codes: _Codes, amount: float | None) -> None:
    source, target = codes
    filled = track.values(target)
    track.set_values(target, {n: value for n, value in track.values(source).items() if n in filled})


def _frozen(track: _Track, codes: _Codes, amount: float | None) -> None:
    for code in codes or track.layout.types(track.system):
        if values := track.values(code):
            track.set_values(code, dict.fromkeys(values, values[min(values)]))


def _jumping(track: _Track, codes: _Codes, amount: float | None) -> None:
    def offset_m(number: int) -> float:
        stretch = number // EPOCHS_BETWEEN_JUMPS
        share = random.Random(f"{track.satellite} {stretch}").uniform(0.5, 1)
        return (300 if amount is None else amount) * (-share if stretch % 2 else share)

    for code in codes:
        unit_m = 1 if is_pseudorange(code) else track.wavelength_m(code)
        values = track.values(code)
        track.set_values(code, {n: value + offset_m(n) / unit_m for n, value in values.items()})


_KINDS: dict[str, Callable[[_Track, _Codes, float | None], None]] = {
    "reversed": _reversed,
    "scaled": _scaled,
    "in-metres": _in_metres,
    "other-band": _other_band,
    "channel": _other_channel,
    "exchanged": _exchanged,
    "copied": _copied,
    "frozen": _frozen,
    "jumping": _jumping,
}


def _moved(channel: int, amount: float | None) -> int:
    step = 1 if amount is None else round(amount)
    return _CHANNELS[(channel - _CHANNELS.start + step) % len(_CHANNELS)]


def _misstate_channels(
    lines: list[str], layout: Layout, satellites: Collection[str], amount: float | None
) -> None:
    def misstated(entry: re.Match[str]) -> str:
        is_chosen = entry[1].replace(" ", "0") in satellites
        return f"{entry[1]} {_moved(int(entry[2]), amount):2}" if is_chosen else entry[0]

    for at, line in enumerate(layout.header):
        if line[60:].strip() == SLOTS_LABEL:
            lines[at] = re.sub(r"(R[ \d]\d) ([ +-]\d)", misstated, line)
