from tests.rules.case import Case
from tests.support import V2

CASES = [
    Case(
        "name/other-kind",
        "error",
        V2,
        ("RINEX VERSION", 21),
        "The name says navigation data, but the file holds observation data",
        V2,
        name="synt0010.20n",
        near_miss_name="data_in.rnx",
        options={"profile": "rinex"},
    ),
]
