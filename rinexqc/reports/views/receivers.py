"""The receiver database for people and programs: one entry, or the CC / non-CC table."""

import csv
import json
from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path
from typing import Any, TextIO

from rinexqc.common.spreadsheet import inert
from rinexqc.common.vocabulary import CC_WORDS
from rinexqc.common.wording import visible
from rinexqc.reference.receivers.database import Database
from rinexqc.reference.receivers.describe import ANSWERS, describe_receiver
from rinexqc.reference.receivers.models import AntiSpoofing, Receiver

_STYLES = CC_WORDS | {"unknown": "unknown"}
_COLUMNS = ("Receiver", "Class", "C1", "P1", "Single-frequency", "Disputed", "Sources")


class ReceiverTable:
    """Some receivers, with what they do on `day` if one is given, and the user's `files`."""

    def __init__(
        self,
        database: Database,
        receivers: list[Receiver],
        day: date | None,
        files: dict[str, Path | None],
    ) -> None:
        self._files = {role: visible(str(path)) for role, path in files.items() if path}
        self._database, self._receivers, self._day = database, receivers, day
        self._anti_spoofing: AntiSpoofing | None = None
        if day:
            whole_day = datetime.combine(day, time.min), datetime.combine(day, time.max)
            self._anti_spoofing = database.history.anti_spoofing_during(*whole_day)

    def write_json(self, stream: TextIO) -> None:
        document: dict[str, Any] = {"schema_version": 1, "edition": str(self._database.edition)}
        if self._day:
            document |= {"date": str(self._day), "anti_spoofing": self._anti_spoofing}
        document |= {f"{role}_file": path for role, path in self._files.items()}
        document |= {"sources": self._database.sources, "receivers": self._records()}
        stream.write(json.dumps(document, indent=2) + "\n")

    def write_csv(self, stream: TextIO) -> None:
        records = self._records()
        writer = csv.DictWriter(stream, records[0], lineterminator="\n")
        writer.writeheader()
        for record in records:
            record["claims"] = "; ".join(f"{who}: {what}" for who, what in record["claims"].items())
            writer.writerow({key: inert(value) for key, value in record.items()})

    def write_html(self, stream: TextIO) -> None:
        from rinexqc.reports.pages.environment import render

        rows = [self._row(receiver) for receiver in self._receivers]
        context = {"database": self._database, "day": self._day, "titles": _COLUMNS, "rows": rows}
        stream.writelines(render("receivers.html", **context))

    def write_terminal(self, stream: TextIO, remark: str | None = None) -> None:
        from rinexqc.reports.screen_text import ScreenText

        out = ScreenText(stream)
        if len(self._receivers) == 1:
            out.line((self._receivers[0].name, "bold"))
            if remark:
                out.paragraph(remark, "  ", "yellow")
            for title, text in self._explanation(self._receivers[0]):
                out.paragraph(text, (f"  {title:18}", "dim"))
        else:
            out.table(_COLUMNS[:-1], (self._row(receiver) for receiver in self._receivers))
        out.paragraph(f"Names from the IGS list of {self._database.edition}.", style="dim")
        for role, path in self._files.items():
            out.paragraph(f"{role.capitalize()}: {path}.", style="dim")

    def _records(self) -> list[dict[str, Any]]:
        state = self._anti_spoofing
        return [
            receiver.model_dump()
            | ({"style_on_date": receiver.style_under(state)} if state else {})
            for receiver in self._receivers
        ]

    def _row(self, receiver: Receiver) -> list[str]:
        style = receiver.style_under(self._anti_spoofing or "on")
        conditional = receiver.only_under_anti_spoofing and not self._day
        return [
            receiver.name,
            _STYLES[style] + (" under anti-spoofing" if conditional else ""),
            ANSWERS[receiver.gives_c1],
            ANSWERS[receiver.gives_p1 if style == receiver.style else style == "non-cc" or None],
            ANSWERS[receiver.single_frequency],
            "yes" if receiver.disagreement else "",
            ", ".join(receiver.claims),
        ]

    def _explanation(self, receiver: Receiver) -> Iterator[tuple[str, str]]:
        yield from describe_receiver(receiver, self._database.sources)
        if self._day and self._anti_spoofing:
            style = _STYLES[receiver.style_under(self._anti_spoofing)]
            convention = _STYLES[self._database.history.convention_on(self._day)]
            text = f"Anti-spoofing: {self._anti_spoofing}. Class that day: {style}."
            yield f"On {self._day}", f"{text} IGS convention: {convention}."
