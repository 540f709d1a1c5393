"""Puts reports into the tables, within one transaction of the caller's."""

import json
import sqlite3
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

from rinexqc.common.vocabulary import Kind, Severity
from rinexqc.history.claims import Claims
from rinexqc.history.days import Days
from rinexqc.history.figures import figures_of
from rinexqc.history.filing import Filing, content_digest, equipment_of, filing_of
from rinexqc.history.rows import Equipment
from rinexqc.history.stations import Claim
from rinexqc.model import FileReport

Outcome = Literal["added", "known", "unchecked"]
_EQUIPMENT = ", ".join(Equipment._fields)
_SKY_COLUMNS = ("mask_deg", "x_m", "y_m", "z_m")


class _Known(NamedTuple):
    id: int
    header_only: bool
    has_sky: bool
    arrival: str | None
    recorded: str


class Writer:
    """`finish` must follow the last `add`. What it caches holds for one transaction only."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._days = Days(connection)
        self._claims = Claims(connection, self._days)
        self._equipment_ids: dict[Equipment, int] = {}
        self._now = _utc_text(datetime.now(UTC))

    def add(self, report: FileReport, arrival: datetime | None) -> Outcome:
        if report.tool_failed:  # which says nothing about the file
            return "unchecked"
        filing = filing_of(report)
        if filing.claim and not filing.is_borne_out and self._claims.is_anothers(filing.claim):
            filing = replace(filing, claim=Claim(filing.claim.code), is_misnamed=True)
        row = self._row(report, filing)
        arrived = _utc_text(arrival) if arrival else None
        if known := self._same_file(row, is_packed=bool(report.containers)):
            self._renew(known, report, row, arrived)
        else:
            times = {"arrival": arrived, "recorded": arrived or self._now}
            file_id = self._insert("files", row | times)
            self._add_findings(file_id, report)
            self._add_figures(file_id, report)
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
        claim_id, station = self._claims.place(filing.claim) if filing.claim else (None, None)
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
            "mask_deg": report.sky.mask_deg if report.sky else None,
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

    def _same_file(self, row: dict[str, Any], is_packed: bool) -> _Known | None:
        """Among its period's files: one with the same bytes, or else the same header and data."""
        found = self._connection.execute(
            """SELECT id, header_only, mask_deg NOT NULL, arrival, recorded FROM files
            WHERE station IS :station AND kind = :kind AND start IS :start AND span = :span AND (
                sha256 = :sha256 AND (start NOT NULL OR name = :name)
                OR equipment_id IS :equipment_id AND claim_id IS :claim_id AND CASE
                    WHEN header_only OR :header_only THEN (sha256 IS NULL OR :sha256 IS NULL)
                        AND rinex_version IS :rinex_version AND (start NOT NULL OR name = :name)
                    WHEN :content IS NULL THEN coalesce(sha256, :sha256) IS NULL AND name = :name
                    ELSE content = :content AND status = :status
                        AND (name != :name OR :may_be_repacked OR :sha256 IS NULL)
                END)
            ORDER BY sha256 IS :sha256 DESC, current DESC, id DESC""",
            row | {"may_be_repacked": is_packed and row["kind"] == Kind.OBSERVATION},
        ).fetchone()
        return _Known(*found) if found else None

    def _renew(
        self, known: _Known, report: FileReport, row: dict[str, Any], arrived: str | None
    ) -> None:
        """The new result takes the place of the old, as far as it says as much."""
        if arrived:
            first = min(arrived, known.arrival or arrived)
            latest = max(arrived, known.recorded) if known.arrival else arrived
            self._update(known.id, {"arrival": first, "recorded": latest})
        is_of_first_release = report.period is None and row["start"] is not None
        if not known.header_only and (row["header_only"] or is_of_first_release):
            return
        keeps_figures = known.has_sky and report.sky is None
        kept = _SKY_COLUMNS if keeps_figures else ()
        self._update(known.id, {column: row[column] for column in row if column not in kept})
        self._run("DELETE FROM findings WHERE file_id = ?", known.id)
        self._run("DELETE FROM signals WHERE file_id = ?", known.id)
        self._add_findings(known.id, report)
        if not keeps_figures:
            self._run("DELETE FROM figure_lists WHERE file_id = ?", known.id)
            self._add_figures(known.id, report)

    def _update(self, file_id: int, values: dict[str, Any]) -> None:
        settings = ", ".join(f"{column} = ?" for column in values)
        self._run(f"UPDATE files SET {settings} WHERE id = ?", *values.values(), file_id)

    def _add_findings(self, file_id: int, report: FileReport) -> None:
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

    def _add_figures(self, file_id: int, report: FileReport) -> None:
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


def _utc_text(moment: datetime) -> str:
    """A time without a zone is taken as UTC."""
    in_utc = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    return in_utc.isoformat(timespec="seconds")
