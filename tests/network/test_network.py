import json
import shlex
from datetime import date, datetime

import numpy as np
import pytest

import rinexqc
from rinexqc.common.physics import METRES_PER_NS
from simulator import synthetic_file
from tests.support import CC, CORPUS, EXAMPLES, SHARED, needs_corpus, run, save

PUBLISHED_M = {
    int(n[1:]): ns * METRES_PER_NS for n, ns in rinexqc.biases_on(date(2020, 1, 1)).items()
}
SITES_M = [
    (4027881.0, 306998.0, 4919499.0),
    (918129.0, -4346071.0, 4561977.0),
    (-4460996.0, 2682557.0, -3674443.0),
]


def station(number, biases_m=PUBLISHED_M, **settings):
    defaults = {
        "epochs": 720,
        "interval_s": 120,
        "receiver_bias_m": 0.4 * number,
        "code_noise_m": 0.1,
    }
    text = synthetic_file(
        marker=f"ST0{number}",
        position_m=SITES_M[number % 3],
        satellite_biases_m=biases_m,
        seed=number,
        **defaults | settings,
    )
    save(f"net/{number}-{settings.get('start', datetime(2020, 1, 1)):%j}", text)


def errors_m(solution, planted_m):
    return np.array([s.mean_m - planted_m[int(s.satellite[1:])] for s in solution.satellites])


def test_planted_biases_are_recovered_over_two_days_and_the_odd_one_stands_out():
    planted_m = PUBLISHED_M | {7: PUBLISHED_M[7] + 0.3}
    for number in range(3):
        for day in (1, 2):
            station(number, planted_m, start=datetime(2020, 1, day))
    solution = rinexqc.check_network("net").solution
    assert errors_m(solution, planted_m).std() < 0.01
    assert abs(sum(s.mean_m for s in solution.satellites)) < 0.002
    assert (len(solution.receivers), solution.last_day) == (3, date(2020, 1, 2))
    assert [s.satellite for s in solution.satellites if s.stands_out] == ["G07"]


def test_a_reference_station_sets_the_datum_and_one_bad_station_is_resisted():
    for number in range(4):
        station(number, PUBLISHED_M | ({5: PUBLISHED_M[5] + 1.5} if number == 3 else {}))
    solution = rinexqc.check_network("net", reference="st00").solution
    assert abs(errors_m(solution, PUBLISHED_M)).max() < 0.03
    assert solution.rejected_station_hours > 0


def test_parts_that_share_no_satellite_have_their_own_datum():
    station(0, {prn: bias for prn, bias in PUBLISHED_M.items() if prn <= 20})
    station(1, {prn: bias for prn, bias in PUBLISHED_M.items() if prn > 20})
    solution = rinexqc.check_network("net").solution
    assert {(s.part, s.satellite <= "G20") for s in solution.satellites} == {(1, True), (2, False)}
    assert solution.rms_difference_ns < 0.1


def test_dcb_file_reads_back():
    station(0)
    solution = json.loads(run("network", "net", "--dcb", "own.dcb", "-f", "json").stdout)[
        "solution"
    ]
    expected = {s["satellite"]: s["mean_ns"] for s in solution["satellites"]}
    assert rinexqc.biases_on(date(2020, 1, 1), biases="own.dcb") == pytest.approx(
        expected, abs=0.001
    )


def test_files_without_a_true_c1_and_p1_are_left_out_by_name():
    station(0), station(1, **CC)
    rinexqc.convert("net/0-001", "net/converted", to="cc", method="table")
    save("net/cut.20o", "")
    report = rinexqc.check_network("net")
    assert [(file.pair, file.left_out) for file in report.files] == [
        ("non-cc", None),
        ("cc", "It does not have both C1 and P1 beside P2."),
        ("cc", "It was converted by rinexqc."),
        ("unusable", "It is damaged: Not a RINEX observation file: it is empty."),
    ]
    assert run("network", "net").exit_code == 1


def test_the_printed_commands_bring_the_network_to_one_convention():
    report = rinexqc.check_network(EXAMPLES.glob("*.99o"))
    (conflict,) = report.conflicts
    assert (report.convention, conflict.pairs) == ("cc", ("cc", "non-cc"))
    assert 0.5 < conflict.rms_ns < conflict.largest_ns < 3
    assert run(*shlex.split(report.groups[1].to_cc)[1:]).exit_code == 0
    assert rinexqc.check_network(["cc", EXAMPLES / "rogu213a.99o"]).conflicts == []


def test_an_unknown_reference_is_wrong_usage():
    station(0, epochs=30)
    assert run("network", "net", "--reference", "ELSE").exit_code == 2


@needs_corpus
@pytest.mark.parametrize(
    ("path", "table", "bound_ns"),
    [
        ("stations/s081213a.99o", "jpl-1999", 0.052 / METRES_PER_NS),
        ("network-2020-001", SHARED / "data/biases/P1C12001_RINEX.DCB.Z", 0.077),
    ],
)
def test_real_networks_beat_plain_least_squares(path, table, bound_ns):
    assert rinexqc.check_network(CORPUS / path, biases=table).solution.rms_difference_ns < bound_ns
