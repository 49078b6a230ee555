"""The report and the explorer in headless Chromium."""

import shutil
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
import xarray
from playwright.sync_api import sync_playwright

from riskcore.reporting.pages import explorer_data
from tests.reporting.results import HOSTILE, OCEANIC, OWN_LAW, compute, render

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
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 5


def test_the_folds_open(page, address):
    page.goto(address)
    assert page.locator("#answer table").first.is_visible()
    fold = page.locator("details.full-table").first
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


def explore(page, folder, **choice):
    """Open the explorer at a choice. Each keyword but the first four names an axis."""
    keys = {
        key if key in ("sweep", "x", "lines", "y") else f"at.{key}": v for key, v in choice.items()
    }
    page.goto(f"{(folder / 'explore.html').as_uri()}#{urlencode(keys)}")
    wait_for_plots(page)


def wait_for_plots(page):
    page.wait_for_function("document.body.dataset.shown === location.hash")


def traces(page, plot, key):
    return page.eval_on_selector(f"#{plot} .plot", f"plot => plot.data.map(trace => trace.{key})")


def point_at(page, plot, trace, number):
    point = page.locator(f"#{plot} .scatterlayer .trace").nth(trace).locator(".point").nth(number)
    point.hover(force=True)
    page.wait_for_selector("#reading strong")
    return page.inner_text("#reading strong")


def test_the_explorer_shows_the_archived_values(page, safety_case):
    risk = xarray.load_dataset(safety_case / "fleet/risk.nc").risk.sel(rnp_nm=7)
    limits = xarray.load_dataset(safety_case / "fleet/limits.nc").sel(rnp_nm=7, tls=5e-9)
    explore(page, safety_case, sweep="fleet", rnp_nm=7, interval_min=10, tls="5e-9")
    np.testing.assert_array_equal(traces(page, "risk", "y"), risk.sel(interval_min=10).T)
    solved = limits.limit.where(limits.status == 0).T
    np.testing.assert_array_equal(np.array(traces(page, "limit", "y")[:2], float), solved)
    window = limits.sel(separation_nm=30, case="Mach assigned")
    ends = f"{window.window_from.item():g} to {window.window_to.item():g}"
    assert traces(page, "limit", "text")[0][1] == f"Met only from {ends} min"
    decades = np.log10(risk.sel(case="Mach assigned").T / 5e-9).clip(-8)
    np.testing.assert_allclose(traces(page, "map", "z")[0], decades)

    expected = risk.sel(separation_nm=30, case="not assigned", interval_min=10).item()
    number, _, verdict = point_at(page, "risk", 1, 1).partition(" per flight hour: ")
    assert float(number) == pytest.approx(expected, rel=5e-4, abs=0)
    assert verdict == f"{'meets' if expected <= 5e-9 else 'exceeds'} the TLS of 5e-9"

    page.locator("#map").scroll_into_view_if_needed()
    box = page.locator("#map .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + box["width"] - 3, box["y"] + box["height"] - 3)
    page.wait_for_selector("#reading :text('40 NM')")
    expected = risk.sel(separation_nm=40, case="Mach assigned", interval_min=1).item()
    assert float(page.inner_text("#reading strong").split()[0]) == pytest.approx(expected, 5e-4, 0)

    # A choice goes into the address, and the address alone brings it back.
    page.select_option("[name=x]", "interval_min")
    page.select_option("[name='at.separation_nm']", "40")
    page.reload()
    wait_for_plots(page)
    np.testing.assert_array_equal(traces(page, "risk", "y"), risk.sel(separation_nm=40))
    with page.expect_download() as saving:
        page.click("#risk button")
    saved = pd.read_csv(saving.value.path(), converters={"risk": float})
    np.testing.assert_array_equal(saved["risk"], risk.sel(separation_nm=40).values.ravel())
    assert saved[["separation_nm", "case", "interval_min"]].iloc[-1].tolist() == [
        40,
        "not assigned",
        30,
    ]


def test_a_values_own_cautions_stand_beside_it(page, safety_case):
    explore(page, safety_case, sweep="laws", x="interval_min", lines="tau_model")
    assert page.inner_text("#cautions").count(OWN_LAW) == 1
    point_at(page, "risk", 0, 1)
    assert page.inner_text("#cautions") == ""
    explore(page, safety_case, sweep="laws", x="interval_min", lines="", tau_model="local")
    point_at(page, "risk", 0, 2)
    assert OWN_LAW in page.inner_text("#cautions")


def test_the_explorer_loads_nothing_and_a_users_text_stays_text(browser, awkward_report):
    for bypass_csp in (True, False):
        with browser.new_context(offline=True, bypass_csp=bypass_csp) as context:
            page, requests, messages = context.new_page(), [], []
            page.on("request", lambda request, seen=requests: seen.append(request.url))
            page.on("console", lambda message, seen=messages: seen.append(message.text))
            page.on("pageerror", messages.append)
            explore(page, awkward_report, sweep="own", lines="tau_model", nonsense="1", y="none")
            assert page.title() == page.inner_text("h1") == HOSTILE
            assert page.locator("#risk .legendtext").first.text_content() == HOSTILE[:27] + "…"
            assert page.locator("[name='at.tau_model'] option").first.text_content() == HOSTILE
            with page.expect_download() as saving:
                page.click("#risk button")
            assert pd.read_csv(saving.value.path())["tau_model"][0] == "'" + HOSTILE
            assert [
                url for url in requests if not url.startswith(("data:", "file:", "blob:"))
            ] == []
            assert messages == []


def test_a_large_sweep_keeps_its_limits_and_a_single_point_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.setattr(explorer_data, "MAX_VALUES", 100)
    point = "  point: {model: route_containment, distance_nm: 4}"
    explore(page, render(compute(OCEANIC + point, tmp_path), tmp_path))
    assert "The 252 risks of this sweep are left out" in page.inner_text("#risk")
    assert traces(page, "limit", "y")[0][1] == 10.214
    page.select_option("[name=sweep]", "point")
    page.wait_for_function("document.body.dataset.shown === '#sweep=point'")
    assert point_at(page, "risk", 0, 0).endswith("e-4 per flight hour: exceeds the TLS of 5e-9")
