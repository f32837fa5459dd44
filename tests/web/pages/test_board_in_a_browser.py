"""The world's clock is years from the browser's, so a countdown that is right is the server's."""

import json
import os
import re
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.ascending import before_the_end, bid, sale
from tests.support.people import SETTINGS, Person
from tests.support.streams import Served, board

pytestmark = pytest.mark.thorough_only("sqlite", "postgresql")
_OVERFLOWING = """() => [
  ...document.querySelectorAll("html, .board, .figures p, .map, .map svg, .map div")]
  .filter(part => part.scrollWidth > part.clientWidth + 1 && !part.matches(".map *")
    || part.getBoundingClientRect().bottom > innerHeight + 1)
  .map(part => part.tagName + " " + part.getAttribute("class"))"""


def farm(world, rows, columns, has_map=True):
    names = [f"Tract {n + 1}" for n in range(rows * columns)]
    lots = [{"name": name, "details": {"Acres": "80"}} for name in names]
    terms = {"title": "The Hartley farm", "currency": "USD", "increment": "1000"}
    sale(
        world,
        "draft",
        lots,
        [f"b{n}" for n in range(12)],
        measure="Acres",
        public_board=True,
        **terms,
    )
    features = []
    for n, name in enumerate(names):
        x, y = n % columns / 100, -(n // columns) / 100
        ring = [[x, y], [x + 0.01, y], [x + 0.01, y + 0.01], [x, y + 0.01], [x, y]]
        shape = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"name": name}, "geometry": shape})
    if has_map:
        drawn = json.dumps({"type": "FeatureCollection", "features": features})
        world.owner.client.put(f"/api/v1{world.path}/map", content=drawn).raise_for_status()
    return names


@pytest.fixture
def stack():
    with ExitStack() as made:
        yield made


@pytest.mark.parametrize("setting", SETTINGS)
def test_a_visitor_follows_a_sale_from_before_it_opens_to_its_result(
    world, browser, stack, setting
):
    tracts = farm(world, 2, 4)
    visitor = Person(browser, setting, Served(world, stack).url + board(world))
    visitor.sees("Not open yet", "board-draft")
    world.open()
    world.now = before_the_end(50)
    bid(world.ann, tracts[:3], "1200000")
    bid(world.bob, tracts[4:5], "390000")
    visitor.sees("Tract 1–3 $1,200,000 $5,000 per acre", "board")
    expect(visitor.page.get_by_role("timer")).to_have_text(re.compile(r"^(1:00|0:5\d)$"))
    world.owner.api("POST", f"{world.path}/pause")
    visitor.sees("The auction was paused.", "board-paused")
    expect(visitor.page.get_by_role("timer")).to_have_text("1:00")
    world.finish()
    visitor.sees(re.compile(r"Final total\s+\$1,590,000"), "board-result")
    expect(visitor.page.get_by_role("heading", name="Winning bids")).to_be_visible()


@pytest.mark.parametrize("has_map", [True, False], ids=["map", "tiles"])
@pytest.mark.parametrize(("rows", "columns"), [(2, 4), (6, 10)])
def test_the_board_fills_a_projector_without_scrolling(
    world, browser, stack, rows, columns, has_map
):
    tracts = farm(world, rows, columns, has_map)
    world.open()
    for n in range(0, len(tracts) - 2, 3):
        bid(world.bidders[n // 3 % 12], tracts[n : n + 2 + n % 2], 1_250_000 + n * 1000)
    world.owner.api("PUT", f"{world.path}/increment", {"increment": "500"})
    page = Person(browser, "keyboard", Served(world, stack).url + board(world)).page
    for width, height in ((1920, 1080), (1280, 720), (1024, 768)):
        page.set_viewport_size({"width": width, "height": height})
        if folder := os.environ.get("LOTWISE_SCREENSHOTS"):
            page.screenshot(path=Path(folder, f"projector-{len(tracts)}-{has_map}-{width}.png"))
        assert page.evaluate(_OVERFLOWING) == []


def test_a_page_outlasts_a_restart_and_a_proxy_s_errors_and_says_when_it_is_shut_out(
    world, browser, stack
):
    first = Served(sale(world), stack)
    ann = Person(
        browser, "keyboard", f"{first.url}/bid/{world.ann.id}/enter?key={world.ann.secret}"
    )
    ann.page.goto(f"{first.url}/bid/{world.ann.id}/board")
    lost = ann.page.locator("[data-trouble=lost]")
    bid(world.bob, "C", "10")
    ann.sees("#2 C")
    first.stop()
    expect(lost).to_be_visible()
    ann.page.route("**/events*", lambda route: route.fulfill(status=502))
    ann.page.wait_for_event("response")
    bid(world.bob, "B", "20")
    second = Served(world, stack, first.address[1])
    ann.page.unroute("**/events*")
    ann.sees("#2 B")
    expect(lost).to_be_hidden()
    while not second.streams.counts:
        ann.page.wait_for_timeout(50)
    world.owner.api("POST", f"{world.path}/bidders/{world.ann.id}/revoke")
    expect(ann.page.locator("[data-trouble=refused]")).to_be_visible()


def test_eight_tabs_all_stay_live_on_three_connections(world, browser, stack):
    served, context = Served(sale(world, public_board=True), stack), browser.new_context()
    tabs = [context.new_page() for _ in range(8)]
    for tab in tabs:
        tab.goto(served.url + board(world))
    bid(world.bob, "C", "10")
    for tab in tabs:
        expect(tab.locator(".leaders")).to_contain_text("#2 C")
    assert served.streams.counts["all"] <= 3


def test_a_patch_keeps_the_focus_the_typing_and_what_is_unfolded(world, browser, stack):
    page = Person(
        browser, "phone-dark", Served(sale(world, public_board=True), stack).url + board(world)
    ).page

    def show(*keys, word):
        row = "\n<details data-key='{0}'><summary>{1}</summary> <input name='{0}'></details>\n"
        html = "".join(row.format(key, word) for key in keys)
        page.evaluate("html => Live.patch(document.querySelector('footer'), html)", html)

    show("c", "b", "a", word="old")
    page.locator("[data-key=b] summary").click()
    page.locator("[name=b]").fill("12")
    show("e", "d", "b", "a", word="new")
    page.keyboard.type("3")
    expect(page.locator("[name=b]")).to_have_value("123")
    assert page.locator("footer summary").all_inner_texts() == ["new"] * 4
    assert [row.get_attribute("data-key") for row in page.locator("footer details").all()] == [
        *"edba"
    ]


def test_a_page_polls_where_no_stream_can_be_had(world, browser, stack):
    served = Served(sale(world, public_board=True), stack)
    served.streams.most = 0
    visitor = Person(browser, "keyboard", served.url + board(world))
    for amount in ("10", "20"):
        bid(world.bob, "C", amount)
        visitor.sees(re.compile(rf"Leading total\s+\D{amount}"))
    expect(visitor.page.locator("[data-trouble=lost]")).to_be_hidden()


def test_without_javascript_a_frame_reloads_and_the_form_keeps_its_typing(world, browser, stack):
    url = Served(sale(world, "bid"), stack).url
    page = Person(
        browser, "no-javascript", f"{url}/bid/{world.ann.id}/enter?key={world.ann.secret}"
    ).page
    ticker = page.frame_locator("iframe").locator("main")
    expect(ticker).to_contain_text("You lead on A, B")
    page.locator("[name=amount]").fill("4")
    bid(world.bob, "AB", "40")
    expect(ticker).to_contain_text("No bid of yours leads.")
    expect(page.locator("[name=amount]")).to_have_value("4")
