"""Results as data: the quality table of `check`, and JSON and CSV from `biases` and `convert`."""

import csv
import io
import json
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

import rinexqc
from rinexqc.reports.formats.table import Table
from tests.analysis.skies import HOUR, START, sky
from tests.support import V2, V3, put, run, save, sound


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def number(cell):
    return float(cell) if cell else None


def test_text_is_disarmed_but_a_negative_number_is_not():
    stream, cells = io.StringIO(), ["-1", -1.5, 0, None, float("nan"), 'a,"b"\n', False]
    Table(stream, "abcdefg").add(dict(zip("abcdefg", cells, strict=True)))
    assert stream.getvalue() == 'a,b,c,d,e,f,g\n"\'-1",-1.5,0,,,"a,""b""\\x0a",False\n'


def test_quality_has_a_row_for_each_signal_and_one_for_a_file_without_figures():
    result = run("check", save("a", V3), save("b", "junk"), "-f", "quality", "-o", "q.csv")
    *rows, bare = rows_of(Path("q.csv").read_text())
    assert (result.exit_code, result.stdout) == (1, "")
    assert [
        (row["system"], row["signal"], int(row["observations"]), number(row["mean_strength"]))
        for row in rows
    ] == [
        (system, code, signal.count, signal.mean_strength)
        for system, figures in rinexqc.check_file("a").quality.systems.items()
        for code, signal in figures.signals.items()
    ]
    assert {(row["file_epochs_present"], row["file_gaps"]) for row in rows} == {("4", "0")}
    assert {row["first_epoch"] for row in rows} == {"2020-01-01 00:00:00.000"}
    assert {key: cell for key, cell in bare.items() if cell and key != "editions"} == {
        "path": "b",
        "kind": "observation",
        "status": "fail",
    }
    (unread,) = rows_of(run("check", "a", "--header-only", "-f", "quality").stdout)
    assert (list(unread), unread["file_epochs_present"]) == (list(bare), "")


def test_figures_above_the_mask_need_orbits_of_the_time():
    own = sky(**HOUR)
    save("a", own.text()), save("now", own.orbits())
    save("later", own.orbits(start=START + timedelta(days=30)))
    rows, unserved = (
        rows_of(run("check", "a", "--orbits", orbits, "-f", "quality").stdout)
        for orbits in ("now", "later")
    )
    gps = rinexqc.check_file("a", orbits="now").sky.systems["G"]
    multipath_m = {row["signal"]: number(row["multipath_above_mask_m"]) for row in rows}
    assert {code: rms for code, rms in multipath_m.items() if rms} == gps.multipath_m != {}
    assert {int(row["system_expected_above_mask"]) for row in rows} == {gps.expected}
    assert {row["system_slips_above_mask"] for row in rows} == {"0"}
    assert {row["system_slips_above_mask"] for row in unserved} == {""}
    assert [name for name in rows[0] if not any(row[name] for row in rows)] == [
        "system_observations_per_slip",
        "system_observations_per_slip_above_mask",
    ]


def test_biases_are_those_that_a_conversion_applies():
    command = ["biases", "--date", "1999-08-01", "-f"]
    document, rows = json.loads(run(*command, "json").stdout), rows_of(run(*command, "csv").stdout)
    assert (document["schema_version"], document["refusal"]) == (1, None)
    applied_ns = rinexqc.biases_on(date(1999, 8, 1))
    for records in (document["satellites"], rows):
        known = [row for row in records if row["p1_minus_c1_ns"] not in (None, "")]
        for column, scale in (("p1_minus_c1_ns", 1), ("p1_minus_c1_m", 0.299792458)):
            values = {row["satellite"]: float(row[column]) / scale for row in known}
            assert values == pytest.approx(applied_ns, abs=1e-5)


def test_the_distance_to_the_solution_is_given():
    table = ["--biases", "jpl-1999", "-f", "csv"]
    earlier, later = (
        {row["days_away"] for row in rows_of(run("biases", "--date", day, *table).stdout)} - {""}
        for day in ("1999-12-01", "1999-12-11")
    )
    (days,) = later
    assert earlier == {str(int(days) - 10)}
    save("a", sound(start=datetime(1999, 12, 11)))
    for method, expected in (("table", days), ("synthesize", "")):
        result = run("convert", "a", method, "--to", "cc", "--method", method, *table)
        assert [row["bias_days_away"] for row in rows_of(result.stdout)] == [expected]


def test_a_day_without_biases_is_refused_in_the_format():
    results = [run("biases", "--date", "1980-01-01", "-f", kind) for kind in ("json", "csv")]
    document, (row,) = json.loads(results[0].stdout), rows_of(results[1].stdout)
    assert [result.exit_code for result in results] == [1, 1]
    assert (document["satellites"], row["satellite"]) == ([], "")
    assert results[0].stderr == f"rinexqc: {row['refusal']}\n"
    assert document["refusal"] == row["refusal"]


@pytest.mark.parametrize("kind", ["json", "csv"])
def test_convert_accounts_for_every_input(kind):
    inputs = save("a", V2), save("b", put(V2, 2, 5, "x"))
    result = run("convert", *inputs, "out", "--to", "cc", "-f", kind)
    rows = rows_of(result.stdout) if kind == "csv" else json.loads(result.stdout)["files"]
    assert [(row["source"], row["status"]) for row in rows] == [("a", "written"), ("b", "refused")]
    assert (result.exit_code, result.stderr.splitlines()) == (
        1,
        [f"rinexqc: b was not converted: {rows[1]['refusal']}", "1 file written, 1 refused"],
    )
    done = rows[0].get("conversion", rows[0])
    assert (Path(done["target"]), int(done["changed_records"])) == (Path("out/a"), 12)


@pytest.mark.parametrize("out", ["-", "a/b"])
def test_an_unusable_out_fails_in_the_format(out):
    result = run("convert", save("a", V2), out, "--to", "cc", "-f", "json")
    (attempt,) = json.loads(result.stdout)["files"]
    assert (result.exit_code, attempt["status"], attempt["conversion"]) == (2, "failed", None)
