"""Short pieces of sound real files, in which faults are planted."""

from dataclasses import dataclass
from functools import cached_property

import hatanaka

from benchmarks.processes import CORPUS
from simulator.layout import Layout
from simulator.rinex import header_line

_UNTRUE_OF_A_PIECE = ("INTERVAL", "TIME OF LAST OBS", "# OF SATELLITES", "PRN / # OF OBS")
_STEADY_SHARE = 0.9


@dataclass(frozen=True)
class Excerpt:
    """The first epochs of a file, or every `thinning`th of them."""

    path: str  # from the folder that holds the corpus
    epochs: int
    interval_s: int
    thinning: int = 1

    @property
    def name(self) -> str:
        return f"{self.path.rpartition('/')[2][:4].upper()}-{self.interval_s}s"

    @cached_property
    def text(self) -> str:
        content = hatanaka.decompress((CORPUS.parent / self.path).read_bytes())
        whole = Layout(content.decode("latin-1").replace("\r", ""))
        *header, end = (
            line for line in whole.header if line[60:].strip() not in _UNTRUE_OF_A_PIECE
        )
        interval = header_line(f"{self.interval_s:10.3f}", "INTERVAL").rstrip()
        epochs = whole.epochs[:: self.thinning][: self.epochs]
        data = [whole.lines[at] for epoch in epochs for at in epoch.lines]
        return "\n".join([*header, interval, end, *data, ""])

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.text)

    @cached_property
    def steady(self) -> dict[str, dict[str, set[str]]]:
        """By system and code, the satellites that have it at nearly every epoch."""
        layout = self.layout
        least = _STEADY_SHARE * len(layout.epochs)
        return {
            system: {
                code: {name for name in names if len(layout.values(name, code)) >= least}
                for code in layout.types(system)
                if code[0] in "CPLD"
            }
            for system in "GRECJ"
            if (names := layout.satellites(system))
        }


EXCERPTS = (
    Excerpt("corpus/stations/REYK00ISL_R_20192701000_01H_30S_MO.rnx", 120, 30),  # Leica GR50
    Excerpt("corpus/stations/BRUX00BEL_R_20183101900_01H_30S_MO.rnx", 120, 30),  # PolaRx4TR
    Excerpt("corpus/stations/GRAS00FRA_R_20223151700_15M_01S_MO.crx.gz", 150, 1),  # Trimble NetR9
    Excerpt("corpus/stations/SEPT265G.21O", 180, 1),  # mosaic-X5, with QZSS
    Excerpt("corpus/stations/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz", 36, 300, 10),  # PolaRx5
    Excerpt("recent/ALIC00AUS_R_20203030000_01D_30S_MO.crx.gz", 120, 30),  # Doppler of QZSS
    Excerpt("corpus/stations/brst155h.20o", 120, 30),  # Trimble Alloy
    Excerpt("corpus/stations/onsa2240.05o", 120, 30),  # JPS E_GGD
    Excerpt("corpus/stations/tlse1480.08o", 120, 30),  # Trimble 4000SSI, cross-correlating
    Excerpt("series/zimm0010.21o.gz", 36, 300, 10),  # Trimble NetR9
)
