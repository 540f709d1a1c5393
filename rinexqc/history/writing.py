"""Puts reports into the tables, within one transaction of the caller's."""

import json
import sqlite3
from datetime import UTC, datetime
from typing import Any, Literal

from rinexqc.common.vocabulary import Kind, Severity
from rinexqc.history.days import Days
from rinexqc.history.figures import figures_of
from rinexqc.history.filing import Filing, content_digest, equipment_of, filing_of
from rinexqc.history.rows import Equipment
from rinexqc.history.stations import Claim, stations_of
from rinexqc.model import FileReport

Outcome = Literal["added", "known", "unchecked"]
_EQUIPMENT = ", ".join(Equipment._fields)


class Writer:
    """`finish` must follow the last `add`. What it caches holds for one transaction only."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._days = Days(connection)
        self._equipment_ids: dict[Equipment, int] = {}
        self._now = _utc_text(datetime.now(UTC))

    def add(self, report: FileReport, arrival: datetime | None) -> Outcome:
        if report.tool_failed:  # which says nothing about the file
            return "unchecked"
        filing = filing_of(report)
        row = self._row(report, filing)
        arrived = _utc_text(arrival) if arrival else None
        if known := self._same_file(row):
            file_id, was_header_only, earlier = known
            arrived = min(filter(None, (arrived, earlier)), default=None)
            self._run("UPDATE files SET arrival = ? WHERE id = ?", arrived, file_id)
            if was_header_only or not row["header_only"]:
                self._replace(file_id, row)
                self._add_details(file_id, report)
        else:
            file_id = self._insert("files", row | {"arrival": arrived, "recorded": self._now})
            self._add_details(file_id, report)
        self._days.touch(row["station"], row["kind"], row["day"])
        return "known" if known else "added"

    def finish(self) -> None:
        self._days.refresh()

    def _run(self, statement: str, *values: object) -> sqlite3.Cursor:
        return self._connection.execute(statement, values)

    def _insert(self, table: str, row: dict[str, Any]) -> int:
        marks = ", ".join("?" * len(row))
        statement = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})"
        return self._run(statement, *row.values()).lastrowid or 0

    def _row(self, report: FileReport, filing: Filing) -> dict[str, Any]:
        period, severities = filing.period, [finding.severity for finding in report.findings]
        claim_id, station = self._place(filing.claim) if filing.claim else (None, None)
        x_m, y_m, z_m = (report.sky and report.sky.position_m) or (None, None, None)
        return {
            "station": station,
            "kind": str(report.kind),
            "span": period.span if period else "other",
            "day": period.start.date().isoformat() if period else None,
            "start": period.start.isoformat(timespec="seconds") if period else None,
            "period_s": period.length_s if period else None,
            "misnamed": filing.is_misnamed,
            "header_only": report.epochs is None,
            "status": report.status,
            "errors": severities.count(Severity.ERROR),
            "warnings": severities.count(Severity.WARNING),
            "verdict": str(report.cc.verdict),
            "rinex_version": report.rinex_version,
            "epochs": report.epochs,
            "first_epoch": report.first_epoch,
            "last_epoch": report.last_epoch,
            "interval_s": report.interval_s,
            "x_m": x_m,
            "y_m": y_m,
            "z_m": z_m,
            "equipment_id": self._equipment_id(equipment_of(report)),
            "claim_id": claim_id,
            "name": filing.name,
            "path": report.path,
            "sha256": report.sha256,
            "content": content_digest(report),
        }

    def _same_file(self, row: dict[str, Any]) -> tuple[int, bool, str | None] | None:
        """Among its period's files: one with the same bytes, or else the same header and data."""
        found: tuple[int, bool, str | None] | None = self._connection.execute(
            """SELECT id, header_only, arrival FROM files
            WHERE station IS :station AND kind = :kind AND start IS :start AND span = :span AND (
                sha256 = :sha256
                OR equipment_id IS :equipment_id AND claim_id IS :claim_id AND CASE
                    WHEN header_only OR :header_only THEN sha256 IS NULL OR :sha256 IS NULL
                    WHEN :content IS NULL THEN coalesce(sha256, :sha256) IS NULL AND name = :name
                    ELSE content = :content AND status = :status
                        AND (kind = 'observation' OR name != :name)
                END)
            ORDER BY sha256 IS :sha256 DESC, current DESC, id DESC""",
            row,
        ).fetchone()
        return found

    def _replace(self, file_id: int, row: dict[str, Any]) -> None:
        settings = ", ".join(f"{column} = ?" for column in row)
        self._run(f"UPDATE files SET {settings} WHERE id = ?", *row.values(), file_id)
        for table in ("findings", "signals", "figure_lists"):
            self._run(f"DELETE FROM {table} WHERE file_id = ?", file_id)

    def _add_details(self, file_id: int, report: FileReport) -> None:
        self._connection.executemany(
            "INSERT INTO findings VALUES (?, ?, ?, ?, ?, ?)",
            (
                (file_id, f.rule, str(f.severity), f.message, f.line, f.count)
                for f in report.findings
            ),
        )
        self._connection.executemany(
            "INSERT INTO signals VALUES (?, ?, ?, ?, ?)",
            (
                (
                    file_id,
                    system,
                    " ".join(s.held),
                    " ".join(s.reference or ()) or None,
                    s.needs_biases,
                )
                for system, s in report.signals.items()
            ),
        )
        if report.kind is Kind.OBSERVATION and (figures := figures_of(report)):
            numbers = json.dumps(list(figures.values()), separators=(",", ":"))
            layout_id = self._days.layout_id(tuple(figures))
            self._run("INSERT INTO figure_lists VALUES (?, ?, ?)", file_id, layout_id, numbers)

    def _equipment_id(self, equipment: Equipment | None) -> int | None:
        if equipment is None:
            return None
        if equipment not in self._equipment_ids:
            marks = ", ".join("?" * len(equipment))
            query = f"SELECT id FROM equipment WHERE ({_EQUIPMENT}) IS ({marks})"
            found = self._run(query, *equipment).fetchone()
            self._equipment_ids[equipment] = (
                found[0] if found else self._insert("equipment", equipment._asdict())
            )
        return self._equipment_ids[equipment]

    def _place(self, claim: Claim) -> tuple[int, str]:
        """The claim's id and its station. A new claim may show where earlier ones belong."""
        values = (claim.code, claim.domes, *(claim.position_m or (None, None, None)))
        query = (
            "SELECT id, station FROM claims WHERE (code, domes, x_m, y_m, z_m) IS (?, ?, ?, ?, ?)"
        )
        if (found := self._run(query, *values).fetchone()) is None:
            self._run("INSERT INTO claims VALUES (NULL, ?, ?, ?, ?, ?, ?)", *values, claim.code)
            self._place_anew(claim.code[:4])
            found = self._run(query, *values).fetchone()
        return found[0], found[1]

    def _place_anew(self, letters: str) -> None:
        rows = self._run(
            """SELECT id, station, code, domes, x_m, y_m, z_m FROM claims
            WHERE code BETWEEN ?1 AND ?1 || '~' AND substr(code, 1, 4) = ?1 ORDER BY id""",
            letters,
        ).fetchall()
        claims = [Claim(row[2], row[3], None if row[4] is None else row[4:]) for row in rows]
        for (claim_id, old, *_), new in zip(rows, stations_of(claims), strict=True):
            if new == old:
                continue
            theirs = "WHERE station = ? AND claim_id = ?"
            for kind, day in self._run(f"SELECT kind, day FROM files {theirs}", old, claim_id):
                self._days.touch(old, kind, day)
                self._days.touch(new, kind, day)
            self._run(f"UPDATE files SET station = ? {theirs}", new, old, claim_id)
            self._run("UPDATE claims SET station = ? WHERE id = ?", new, claim_id)


def _utc_text(moment: datetime) -> str:
    """A time without a zone is taken as UTC."""
    in_utc = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    return in_utc.isoformat(timespec="seconds")
