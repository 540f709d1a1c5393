"""What nobody would act on is a note; the grave case of the same rule stays a warning."""

from pathlib import Path

import pytest

from tests.rules.igs_cases import NEW
from tests.support import (
    V3,
    plus_record,
    put,
    report_on,
    run,
    save,
    sound,
    splice,
    with_record,
    without,
)

SHIFT, FACTORS, COUNT = "SYS / PHASE SHIFT", "WAVELENGTH FACT L1/2", "# OF SATELLITES"
LONG = sound("3.04", epochs=1200)
OF_26_SATELLITES = sound("3.04", epochs=1200, most_satellites=12)
WILD = put(V3, 2, 36, "      1234.567")
WITH_SBAS = plus_record(
    put(V3, "VERSION", 41, "M"), "SYS / # / OBS TYPES", "S    7 L1C L5I C1C C5I C5Q S1C S5I"
)
NAMED_OBSERVER = put(NEW, "OBSERVER", 5, " ")

PAIRS = [
    ("header/missing-record", V3.replace(SHIFT, "COMMENT"), without(V3, "OBSERVER")),
    (
        "header/record-of-other-version",
        plus_record(V3, FACTORS, "     1     1"),
        plus_record(V3, FACTORS, "     1     2"),
    ),
    (
        "record/invalid-value",
        plus_record(V3, SHIFT, "G 1C"),
        plus_record(plus_record(V3, SHIFT, "G 1C"), SHIFT, "G 2W  -0.25000"),
    ),
    (
        "promise/satellite-count",
        with_record(OF_26_SATELLITES, COUNT, "    28"),
        with_record(OF_26_SATELLITES, COUNT, "    29"),
    ),
    ("epoch/gaps", splice(LONG, 5, 4 * 8), splice(LONG, 5, 4 * 10)),
    ("value/impossible-range", put(put(WITH_SBAS, 2, 1, "S23"), 2, 36, "      1234.567"), WILD),
]


def severities(text, rule, **options):
    return [found.severity for found in report_on(text, **options).findings if found.rule == rule]


@pytest.mark.parametrize(("rule", "mild", "grave"), PAIRS, ids=[pair[0] for pair in PAIRS])
def test_mild_case_is_a_note_unless_the_user_says_otherwise(rule, mild, grave):
    assert (severities(mild, rule), severities(grave, rule)) == (["note"], ["warning"])
    save("own.toml", f'format_version = 1\n[severity]\n"{rule}" = "warning"\n')
    assert severities(mild, rule, config=Path("own.toml")) == ["warning"]


def test_a_short_gap_is_a_warning_if_it_misses_the_target():
    text = splice(sound("3.04", epochs=20), 5, 4)
    assert severities(text, "epoch/gaps", select=("epoch/gaps",)) == ["warning"]


def test_a_rule_outside_the_profiles_runs_only_on_request():
    rule = "igs/observer"
    save("own.toml", f'format_version = 1\n[severity]\n"{rule}" = "error"\n')
    assert severities(NAMED_OBSERVER, rule) == []
    assert severities(NAMED_OBSERVER, rule, select=(rule,)) == ["note"]
    assert severities(NAMED_OBSERVER, rule, config=Path("own.toml")) == ["error"]
    assert f"--select {rule}" in run("rules", rule).stdout
