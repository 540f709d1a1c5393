"""The pages, in a real browser."""

from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from rinexqc.reports.pages.monitor.site import write_pages
from scripts.picture import find_chromium, launch_chromium
from simulator import synthetic_file
from simulator.navigation import navigation_file
from tests.reports.hostile import TEXTS, save_hostile_files
from tests.reports.monitored import eventful_network
from tests.support import EXAMPLES, FULL, run, save

pytestmark = [
    pytest.mark.skipif(
        not (FULL or find_chromium()), reason="BROWSER TESTS SKIPPED: no chromium on the path"
    ),
    pytest.mark.xdist_group("browser"),
]
PAGES = {
    "overview": ["check", EXAMPLES],
    "file": ["check", EXAMPLES / "typo213a.99o"],
    "network": ["network", *EXAMPLES.glob("*.99o")],
    "receivers": ["receiver", "ROGUE"],
}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture
def visit(browser):
    """Opens a report, written by the command if there is one.

    When the test ends, nothing may have been logged or requested.
    """
    disturbances, contexts = [], []

    def open_page(*command, output="page.html", **settings):
        if command:
            run(*command, "-o", output)
        contexts.append(browser.new_context(**settings))
        page = contexts[-1].new_page()
        page.on("console", lambda message: disturbances.append(message.text))
        page.on("pageerror", disturbances.append)
        page.on(
            "request", lambda sent: sent.is_navigation_request() or disturbances.append(sent.url)
        )
        path = Path(output).absolute()
        page.goto((path / "index.html" if path.is_dir() else path).as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert disturbances == []


def listed(page):
    return [name[:4] for name in page.locator("#files tbody tr:visible a").all_inner_texts()]


def test_filters_and_sorting(visit):
    page = visit(*PAGES["overview"])
    assert listed(page) == ["bnch", "typo", "MODN", "rogu", "zxii"]
    for name, value, expected in [
        ("status", "fail", ["bnch", "typo"]),
        ("verdict", "ready", ["rogu"]),
        ("receiver", "ASHTECH Z-XII3", ["zxii"]),
        ("rule", "observables/c1-withheld", ["bnch"]),
    ]:
        page.select_option(f"[name={name}]", value)
        assert listed(page) == expected
        page.select_option(f"[name={name}]", "")
    page.fill("[name=search]", "ashtech")
    assert listed(page) == ["typo", "zxii"]
    for expected in (["typo", "zxii"], ["zxii", "typo"]):
        page.get_by_role("button", name="File").click()
        assert listed(page) == expected


@pytest.mark.parametrize("output", ["page.html", "site/"])
def test_links_lead_to_a_report_and_back_without_javascript(visit, output):
    page = visit(*PAGES["overview"], output=output, java_script_enabled=False)
    page.get_by_role("link", name="typo213a.99o").click()
    assert page.locator("h1:visible").all_inner_texts() == ["typo213a.99o"]
    assert page.locator("mark:visible").first.inner_text().strip() == "ASHTECH Z-12"
    assert page.locator("figure > svg:visible").count() == 3
    page.get_by_role("link", name="All files").click()
    assert len(listed(page)) == 5


@pytest.mark.parametrize(("scheme", "width"), [("light", 1200), ("dark", 360)])
@pytest.mark.parametrize("name", PAGES)
def test_pages_are_accessible_and_fit_the_window(visit, name, scheme, width):
    page = visit(*PAGES[name], color_scheme=scheme, viewport={"width": width, "height": 800})
    violations = Axe().run(page).response["violations"]
    assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(("systems", "titles"), [("G", ["The sky"]), ("GE", ["The sky", "GPS"])])
def test_orbits_bring_pictures_of_the_sky_that_fit_a_telephone(visit, systems, titles):
    settings = {"version": "3.04", "systems": systems, "epochs": 120, "true_ranges": True}
    save("a.obs", synthetic_file(**settings))
    save("a.nav", navigation_file(**settings))
    page = visit("check", "a.obs", "--orbits", "a.nav", viewport={"width": 360, "height": 800})
    assert page.get_by_label("Figures above the mask").locator("tbody tr").count() == len(systems)
    assert page.locator(".sky:visible figcaption b").all_inner_texts() == titles
    assert page.locator(".sky > svg > .tracked").first.bounding_box()["width"] > 100
    assert page.locator("[aria-label$='against elevation']:visible").count() == 2 * len(titles)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_script_planted_in_a_header_does_not_run(visit):
    save_hostile_files()
    page = visit("check", "in")
    assert page.evaluate("[window.x, document.images.length]") == [None, 0]
    page.select_option("[name=receiver]", TEXTS[1])
    assert len(listed(page)) == 1


def test_the_policy_would_stop_a_script_that_escaping_missed(browser):
    text = run(*PAGES["file"], "-f", "html").stdout.replace("<main>", f"<main>{TEXTS[0]}")
    page = browser.new_page()
    page.set_content(text)
    assert page.evaluate("window.x") is None


@pytest.mark.skipif(not FULL, reason="slow: set RINEXQC_FULL_TESTS")
@pytest.mark.parametrize(("scheme", "width"), [("light", 1200), ("dark", 360)])
def test_the_monitors_pages_are_accessible_and_fit_the_window(visit, scheme, width):
    write_pages(eventful_network(), Path("site"))
    page = visit(output="site", color_scheme=scheme, viewport={"width": width, "height": 800})
    for link in ("EVNT00BEL", "The network"):
        page.get_by_role("link", name=link).first.click()
        violations = Axe().run(page).response["violations"]
        assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.skipif(not FULL, reason="slow: set RINEXQC_FULL_TESTS")
def test_the_calendar_sorts_filters_and_names_the_day_under_the_pointer(visit):
    write_pages(eventful_network(), Path("site"))
    page = visit(output="site")
    codes = page.locator("#calendar tbody tr:visible a")
    page.get_by_role("button", name="Station").click()
    assert codes.all_inner_texts() == ["CALM00CHE", "EVNT00BEL", "SWAP00DEU"]
    page.get_by_role("button", name="State").click()
    assert codes.all_inner_texts() == ["SWAP00DEU", "EVNT00BEL", "CALM00CHE"]
    page.select_option("[name=state]", "late")
    assert codes.all_inner_texts() == ["EVNT00BEL"]
    page.locator("#calendar .strip:visible").hover(position={"x": 35, "y": 10})
    assert page.locator("#calendar td[title]").get_attribute("title") == "2021-03-03"
