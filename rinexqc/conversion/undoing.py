"""Whether a conversion takes back exactly what the one before it added."""

from collections.abc import Iterator

import numpy as np

from rinexqc.analysis.cc.marks import applied_biases_ns
from rinexqc.common.physics import METRES_PER_NS
from rinexqc.common.wording import listed
from rinexqc.conversion.plan import Plan
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges

_ROUNDING_M = 0.001


def remainder_warnings(file: File, plan: Plan) -> Iterator[str]:
    ranges = Pseudoranges(file)
    if not ranges.marks or plan.biases is None:
        return
    mark = ranges.marks[-1]
    if not (earlier_ns := applied_biases_ns(file.header, mark)):
        yield (
            f"Warning: {mark.program} converted this file before, and recorded no table. "
            "This does not restore the original values."
        )
        return
    remainders_m = {
        f"G{prn:02d}": abs(plan.biases.ns_by_prn.get(prn, 0) - earlier_ns.get(prn, 0))
        * METRES_PER_NS
        for prn in np.flatnonzero(ranges.gps.by_prn()).tolist()
    }
    if names := [name for name, left_m in remainders_m.items() if left_m > _ROUNDING_M]:
        yield (
            f"Warning: {mark.program} converted this file with another table, so up to "
            f"{max(remainders_m.values()):.3f} m remain on {listed(names, at_most=5)}. "
            "To restore the original values, give that table with --biases."
        )
