"""sidereon's lint or QC on some files, as one process: python peer.py lint|qc FILE..."""

import gzip
import sys

import sidereon


def read_text(path: str) -> str:
    with (gzip.open if path.endswith(".gz") else open)(path, "rb") as stream:
        return stream.read().decode("latin-1")


for path in sys.argv[2:]:
    if sys.argv[1] == "lint":
        sidereon.lint_rinex_obs(read_text(path))
    elif path.endswith(".gz"):
        observations = sidereon.parse_rinex_obs(sidereon.decode_crinex(read_text(path)))
        sidereon.observation_qc(observations).render_text()
    else:
        sidereon.observation_qc(sidereon.load_rinex_obs(path)).render_text()
