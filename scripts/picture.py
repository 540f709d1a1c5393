"""Take the manual's pictures, of synthetic data. Needs Chromium on the path."""

import io
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, FloatRect, Playwright, sync_playwright

from simulator.network import Event, Happening, write_network

ROOT = Path(__file__).resolve().parent.parent
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]
_GREY_TEXT = "--disable-lcd-text"  # coloured fringes would fill the palette
_WIDTH = 1100
_MARGIN = 12
_WITH_ORBITS = "examples/MODN00BEL_R_20200010000_01H_30S_MO.rnx"
_EVENTS = [
    Event(Happening.SWAP, day=36, station=3),
    Event(Happening.GAP, day=41, station=7),
    Event(Happening.MULTIPATH, day=27, station=1),
    Event(Happening.LATE, day=40, station=5),
    Event(Happening.DECLARED, day=17, station=0),
    Event(Happening.GAP, day=10, station=2, days=3),
    Event(Happening.FAILED, day=22, station=4, days=1),
]


def find_chromium() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch_chromium(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(), args=[*_QUIET, _GREY_TEXT])


def _photograph(browser: Browser, page_path: Path, name: str, first: str, last: str) -> None:
    """The page from the top of one element to the bottom of another, each given by a selector."""
    page = browser.new_page(viewport={"width": _WIDTH, "height": 700})
    page.goto(page_path.as_uri())
    top = page.locator(first).first.evaluate("e => e.getBoundingClientRect().top") - _MARGIN
    bottom = page.locator(last).first.evaluate("e => e.getBoundingClientRect().bottom") + _MARGIN
    clip: FloatRect = {"x": 0, "y": top, "width": _WIDTH, "height": bottom - top}
    picture = Image.open(io.BytesIO(page.screenshot(full_page=True, clip=clip)))
    # A palette takes a third of the bytes.
    picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=8).save(ROOT / "docs" / name)


def _rinexqc(*arguments: str | Path) -> None:
    """Exit code 1 is for the faults that the pictures show."""
    if subprocess.run([sys.executable, "-m", "rinexqc", *arguments], cwd=ROOT).returncode > 1:
        sys.exit("No picture was taken.")


if __name__ == "__main__":
    if find_chromium() is None:
        sys.exit("No chromium on the path; set CHROMIUM to its place.")
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        report, history, site = (Path(name, part) for part in ("report.html", "history.db", "site"))
        sky = Path(name, "sky.html")
        write_network(history, stations=10, events=_EVENTS)
        _rinexqc("check", "examples", "--format", "html", "--output", report)
        _rinexqc("check", _WITH_ORBITS, "--orbits", "examples/orbits", "--output", sky)
        _rinexqc("monitor", history, "--format", "html", "--output", site)
        chromium = launch_chromium(playwright)
        _photograph(chromium, report, "overview.png", "h1", "table")
        _photograph(chromium, site / "index.html", "monitor.png", "h1", "table")
        _photograph(chromium, sky, "sky.png", "h3:text('Above the mask')", ".columns:has(.sky)")
