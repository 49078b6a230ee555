"""The report in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.reporting.results import HOSTILE

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
A4_TEXT_WIDTH_PX = 680

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on the PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def page(browser):
    # The page must be safe by its escaping alone, without the help of its security policy.
    with browser.new_context(offline=True, bypass_csp=True) as context:
        yield context.new_page()


@pytest.fixture
def address(awkward_report):
    return (awkward_report / "report.html").as_uri()


def test_the_page_loads_nothing_and_runs_nothing(page, address):
    requests, messages = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.goto(address)
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert messages == []
    assert page.locator("script").count() == 0
    assert page.title() == page.inner_text("h1") == HOSTILE
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 4


def test_the_folds_open(page, address):
    page.goto(address)
    assert page.locator("#results table").first.is_visible()
    fold = page.locator("#tables details").first
    assert not fold.locator("table").first.is_visible()
    fold.locator("summary").click()
    assert fold.locator("table").first.is_visible()


@pytest.mark.parametrize(
    ("media", "width_px"), [("screen", 1280), ("screen", 360), ("print", A4_TEXT_WIDTH_PX)]
)
def test_nothing_is_wider_than_the_page(page, address, media, width_px):
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width_px, "height": 800})
    page.goto(address)
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width_px
