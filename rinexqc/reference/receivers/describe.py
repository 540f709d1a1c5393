"""A receiver's entry in words."""

from collections.abc import Iterator

from rinexqc.reference.receivers.models import Receiver

ANSWERS = {True: "yes", False: "no", None: "unknown"}


def describe_receiver(receiver: Receiver, sources: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A database entry as titles and texts."""
    meaning = {
        "cc": "CC: it cross-correlates, and reports P2' = C1 + (P2 - P1) under the name P2",
        "non-cc": "non-CC: it measures a true P2",
        "unknown": "unknown: no source classes it",
    }[receiver.style]
    condition = ", but only under anti-spoofing" if receiver.only_under_anti_spoofing else ""
    yield "Class", meaning + condition
    yield "Gives C1", ANSWERS[receiver.gives_c1]
    yield "Gives P1", ANSWERS[receiver.gives_p1]
    yield "Single-frequency", ANSWERS[receiver.single_frequency]
    for source, claim in receiver.claims.items():
        yield "Source", f"{sources.get(source, source)}: {claim}"
    if receiver.disagreement:
        yield "Disputed", receiver.disagreement
    if receiver.advice:
        yield "Advice", receiver.advice
