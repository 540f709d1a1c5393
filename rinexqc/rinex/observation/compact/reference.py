"""The reference programs `crx2rnx` and `rnx2crx`, run through pipes.

The `hatanaka` package's own functions hold a whole file in memory; its programs stream.
"""

import importlib.util
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Generator, Iterable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import IO

from rinexqc.rinex.limits import MIB


class ProgramError(Exception):
    """A reference program refused its input."""


def piped_through(
    program: str, chunks: Iterable[bytes], quoting: bool = False
) -> Generator[bytes, None, None]:
    """Yield the program's output. An error in `chunks` is raised after the output before it.

    With `quoting`, a ProgramError has the program's own words.
    """
    with tempfile.TemporaryFile() if quoting else nullcontext() as complaints:
        yield from _output(program, chunks, complaints)


def _output(
    program: str, chunks: Iterable[bytes], complaints: IO[bytes] | None
) -> Generator[bytes, None, None]:
    process = _start(program, complaints)
    assert process.stdin
    assert process.stdout
    stdin, errors = process.stdin, list[BaseException]()

    def feed() -> None:
        try:
            with suppress(BrokenPipeError), stdin:
                for chunk in chunks:
                    stdin.write(chunk)
        except BaseException as error:
            errors.append(error)

    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    try:
        while chunk := os.read(process.stdout.fileno(), MIB):
            yield chunk
            # The program writes 4 kB at a time; waking up for each costs more than this wait.
            if len(chunk) < MIB // 4 and sys.platform == "linux":
                time.sleep(0.002)
        process.wait()
    finally:
        process.kill()
        process.wait()
        process.stdout.close()
        feeder.join()
    if process.returncode and complaints:
        complaints.seek(0)
        if words := complaints.read(200).decode("latin-1").split():
            raise ProgramError(" ".join(words))
    if process.returncode:
        raise ProgramError(f"{program} ended with status {process.returncode}")
    if errors:
        raise errors[0]


def _start(program: str, complaints: IO[bytes] | None) -> "subprocess.Popen[bytes]":
    # Finding the package without importing it saves its start-up time.
    package = importlib.util.find_spec("hatanaka")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the hatanaka package is not installed")
    path = Path(package.origin).parent / "bin" / program
    process = subprocess.Popen(
        [path.with_suffix(".exe") if sys.platform == "win32" else path, "-"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=complaints or subprocess.DEVNULL,
    )
    if sys.platform == "linux":
        import fcntl

        # Roomy pipes let the program decode the next block while this one is analysed.
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, MIB)
    return process
