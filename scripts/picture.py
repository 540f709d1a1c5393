"""Take the README's picture: the overview page of the examples. Needs Chromium on the path."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Playwright, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


def find_chromium() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


if __name__ == "__main__":
    if find_chromium() is None:
        sys.exit("No chromium on the path; set CHROMIUM to its place.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        report = Path(folder, "report.html")
        command = [
            sys.executable,
            "-m",
            "rinexqc",
            "check",
            "examples",
            "-f",
            "html",
            "-o",
            str(report),
        ]
        subprocess.run(command, cwd=ROOT, check=False)
        page = launch_chromium(playwright).new_page(viewport={"width": 1100, "height": 700})
        page.goto(report.as_uri())
        page.screenshot(path=ROOT / "docs/overview.png", full_page=True)
