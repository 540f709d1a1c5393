"""The two tests on the observations, with their results put in words."""

from collections.abc import Callable

from rinexqc.analysis.cc.bias_regression import P1C1Answer, against_published, is_copy, regress
from rinexqc.analysis.cc.code_bias import CodeDifferences
from rinexqc.analysis.cc.p2_noise import P2Answer, P2Sums
from rinexqc.common.errors import RefusalError
from rinexqc.model import Evidence, P1C1Test, P2Test
from rinexqc.reference.biases.table import REACH_DAYS, Biases

_P2_METHOD = "A cross-correlated P2 is built on C1 and repeats its noise, while a true P2 does not."
_P1_C1_METHOD = "Each satellite has a known offset between P1 and C1, which true measurements show."
_P1_C1_RESULTS = {
    "matches": "they follow the published ones",
    "swapped": "they have the opposite sign, so C1 and P1 are swapped",
    "flat": "they are absent, so one code was copied from the other or already corrected",
    "inconclusive": "they are too noisy to tell",
}


def gather_evidence(
    p2_sums: P2Sums, differences: CodeDifferences, published: Callable[[], Biases]
) -> Evidence:
    p2, p2_test = p2_sums.result()
    p1_c1, p1_c1_test, p1_c1_result = _p1_c1(differences, published)
    return Evidence(
        p2=p2,
        p1_c1=p1_c1,
        p2_test=p2_test,
        p1_c1_test=p1_c1_test,
        p2_explanation=f"{_P2_METHOD} {_p2_result(p2, p2_test)}.",
        p1_c1_explanation=f"{_P1_C1_METHOD} {p1_c1_result}.",
    )


def slope_in_words(test: P2Test | P1C1Test) -> str:
    return f"slope {test.slope:z.2f} +/- {test.sigma:.2f}"


def _p2_result(answer: P2Answer, test: P2Test | None) -> str:
    if test is None:
        return "This file has too few continuous epochs of C1, P2, L1 and L2 to tell"
    figures = f"{slope_in_words(test)}, {test.steps:,} steps"
    if answer == "inconclusive":
        return f"Here C1 is too smooth, or the data too few or noisy, to tell ({figures})"
    return f"Here P2 {'does not repeat' if answer == 'independent' else 'repeats'} it ({figures})"


def _p1_c1(
    differences: CodeDifferences, published: Callable[[], Biases]
) -> tuple[P1C1Answer, P1C1Test | None, str]:
    if not differences.pairs:
        return "inconclusive", None, "This file has no record with both"
    if is_copy(differences):
        copies = f"{differences.identical_pairs:,} of {differences.pairs:,} records"
        return "flat", None, f"Here P1 is an exact copy of C1, in {copies}"
    try:
        biases = published()
    except RefusalError as refusal:
        return "inconclusive", None, f"There are {str(refusal).partition(';')[0]}"
    answer, test = regress(against_published(differences, biases), biases.source)
    if test is None:
        return answer, None, "This file has too few satellites with distinct published offsets"
    figures = f"{slope_in_words(test)}, {test.satellites} satellites"
    if answer == "flat" and biases.days_away > REACH_DAYS:
        # The newer vehicles have much the same bias, so under old PRNs they look flat.
        doubt = f"the published offsets are {biases.days_away:,} days away, too far to tell"
        return "inconclusive", test, f"Here {doubt} ({figures})"
    return answer, test, f"Here {_P1_C1_RESULTS[answer]} ({figures})"
