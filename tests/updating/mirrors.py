"""Synthetic editions that are newer than the built-in ones, and a web server on loopback."""

import os
import threading
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import ncompress

from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.biases.vehicles import built_in_vehicles
from rinexqc.reference.downloads.folder import EQUIPMENT, METADATA, bias_name
from rinexqc.reference.receivers.database import Database, built_in_edition
from tests.support import run, save

NAMES_OF = built_in_edition() + timedelta(days=1)
SATELLITES_OF = built_in_vehicles().edition + timedelta(days=1)
MONTH, OTHER_MONTH = date(2024, 3, 1), date(2024, 2, 1)  # which the built-in table lacks
BIASES = f"{bias_name(MONTH)}.Z"
NEW_RECEIVER = "SYNTH ONE"
_RULE = f"+{'-' * 22}+{'-' * 55}+\n"


def _table(title, names):
    return f"{_RULE}| {title:21}|\n{_RULE}" + "".join(f"| {n:21}|  x |\n" for n in names) + _RULE


@cache
def equipment(edition=NAMES_OF, every=1):
    known = Database()
    receivers = [*sorted(known.receiver_names.names)[::every], NEW_RECEIVER]
    radomes = [f"{'x' * 15} {name}" for name in sorted(known.radome_names.names)]
    return (
        f"| {edition:%d %b %Y}  Synthetic |\n"
        + _table("X" * 20, receivers)
        + _table(f"{'X' * 15} DOME", [*sorted(known.antenna_names.names), *radomes])
        + _table("Abbreviations", ["xcr", "w/o"])
    ).encode()


def metadata(edition=SATELLITES_OF, new_row=" G099 2026:001:00000 0000:000:00000 G35\n"):
    def end(day):
        return "0000:000:00000" if day == date.max else f"{day + timedelta(days=1):%Y:%j}:00000"

    rows = "".join(
        f" G{held.svn:03d} {held.first:%Y:%j}:00000 {end(held.last)} G{held.prn:02d}\n"
        for held in built_in_vehicles().assignments
    )
    opening = f"%=SNX 2.02 SYN {edition:%y:%j}:00000 SYN\n"
    return f"{opening}+SATELLITE/PRN\n*SVN_\n{rows}{new_row}-SATELLITE/PRN\n%ENDSNX\n".encode()


@cache
def biases(month=MONTH, factor=1):
    """G01 is 0.123 ns, and the rest are as the built-in table has them."""
    values = BiasCatalogue().to_compare(month).ns_by_prn | {1: 0.123}
    rows = [f"G{prn:02d}{factor * ns:32.3f}{0.001:12.3f}\n" for prn, ns in sorted(values.items())]
    rows += [f"G     SYN{number}{1:25.3f}{0.01:12.3f}\n" for number in range(3)]
    title = f"SYNTHETIC MONTHLY P1-C1 DCB SOLUTION, YEAR {month:%Y, MONTH %m}\n\n"
    return (title + "".join(rows) + "\n").encode()


def all_files():
    return {EQUIPMENT: equipment(), METADATA: metadata(), BIASES: ncompress.compress(biases())}


def update_from_folder(files, *options):
    """Each call has a new mirror."""
    folder = Path(f"mirror{len(list(Path().glob('mirror*')))}")
    for name, content in files.items():
        save(folder / name, content)
    return run("update", "--from", folder, *options)


def data_folder():
    return Path(os.environ["RINEXQC_DATA"])


def stored():
    files = (path for path in data_folder().rglob("*.gz"))
    return {path.name: path.read_bytes() for path in files}


class Server(ThreadingHTTPServer):
    """An answer is a file's content, a status, or a function of the handler; or a list of them."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.answers, self.otherwise, self.asked = {}, 404, []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.answers.get(self.path, self.server.otherwise)
        if isinstance(answer, list):
            answer = answer.pop(0)
        with suppress(ConnectionError):
            if callable(answer):
                answer(self)
            else:
                self.reply(*((answer, b"") if isinstance(answer, int) else (200, answer)))

    def reply(self, status, body, **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
