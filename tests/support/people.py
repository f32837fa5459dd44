"""People at a browser. Set LOTWISE_SCREENSHOTS to a folder to keep each page's picture."""

import os
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.servers import PASSWORD

WIDE, PHONE = {"width": 1200, "height": 800}, {"width": 360, "height": 740}
SETTINGS = {
    "keyboard": {"viewport": WIDE},
    "no-javascript": {"viewport": WIDE, "java_script_enabled": False},
    "phone-dark": {"viewport": PHONE, "color_scheme": "dark"},
}
_STOPS_AHEAD = """target => {
  if (target === document.activeElement) return 0;
  const follows = (a, b) => a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING;
  const from = document.activeElement, wraps = !follows(from, target);
  const stops = document.querySelectorAll("a[href], button, select, input:not([type=radio])");
  const between = [...stops].filter(stop => from !== document.body && stop.checkVisibility()
    && !stop.disabled && stop.tabIndex >= 0 && follows(from, stop)
    && (wraps || follows(stop, target)));
  return Math.max(between.length, 1);
}"""
"""0 once it has the focus. Else how many Tabs can be pressed before it is worth asking again."""
expect.set_options(timeout=60_000)


class Person:
    """A browser of their own. In the keyboard setting they use only Tab, Enter, Space and arrows.

    `actions` counts each click, tick, choice and filled field.
    """

    def __init__(self, browser, setting, url):
        self.setting, self.complaints, self.actions = setting, [], 0
        self.page = browser.new_context(**SETTINGS[setting]).new_page()
        self.page.on("pageerror", lambda error: self.complaints.append(error))
        self.page.on("dialog", lambda dialog: self.complaints.append(dialog.message))
        self.page.on("console", self._note_blocked)
        self.page.on("request", self._note_other_hosts)
        self.page.goto(url)

    def _note_blocked(self, message):
        if "Content Security Policy" in message.text:
            self.complaints.append(message.text)

    def _note_other_hosts(self, request):
        if not request.url.startswith("http://127.0.0.1:"):
            self.complaints.append(request.url)

    def reach(self, target):
        target.wait_for()
        element, tabs = target.element_handle(), 0
        while tabs < 150:
            if not (ahead := element.evaluate(_STOPS_AHEAD)):
                return
            for _ in range(ahead):
                self.page.keyboard.press("Tab")
            tabs += ahead
        pytest.fail(f"Tab never reaches {target}")

    def use(self, target, key="Enter"):
        self.actions += 1
        if self.setting == "keyboard":
            self.reach(target)
            self.page.keyboard.press(key)
        else:
            target.click()

    def press(self, name, role="button"):
        with self.page.expect_navigation():
            self.use(self.page.get_by_role(role, name=name).first)

    def download(self, name):
        with self.page.expect_download() as download:
            self.use(self.page.get_by_role("link", name=name))
        return download.value.path()

    def unfold(self, title):
        self.use(self.page.locator("summary", has_text=title))

    def choose(self, name):
        """A radio button. Tab stops only at the chosen one of its group."""
        self.actions += 1
        wanted = self.page.get_by_role("radio", name=name)
        if self.setting != "keyboard":
            wanted.check()
            return
        group = f"input[type=radio][name='{wanted.get_attribute('name')}']"
        self.reach(self.page.locator(f"{group}:checked"))
        for _ in range(self.page.locator(group).count()):
            if not wanted.is_checked():
                self.page.keyboard.press("ArrowDown")
        expect(wanted).to_be_checked()

    def type(self, label, text):
        self.actions += 1
        field = self.page.get_by_label(label).last
        if self.setting == "keyboard":
            self.reach(field)
            self.page.keyboard.press("ControlOrMeta+a")
            self.page.keyboard.insert_text(text)
        else:
            field.fill(text)

    def sign_in(self):
        """As the organiser whom `Server.join` makes."""
        self.type("E-mail address", "a@b.org")
        self.type("Password", PASSWORD)
        self.press("Sign in")

    def pick(self, lot):
        self.use(self.page.locator(f"#picker input[value='{lot}']"), "Space")

    def bid(self, amount, *lots):
        for lot in lots:
            self.pick(lot)
        self.type("Your bid for them", amount)
        self.press("Place bid")

    def sees(self, text, picture=None):
        expect(self.page.locator("main")).to_contain_text(text)
        assert not self.complaints, self.complaints
        if not picture:
            return
        if folder := os.environ.get("LOTWISE_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{self.setting}-{picture}.png"), full_page=True)
        if self.setting != "no-javascript":  # axe is itself a script.
            self.page.wait_for_load_state()
            assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), picture
            found = Axe().run(self.page).response["violations"]
            serious = [v for v in found if v["impact"] in ("serious", "critical")]
            assert not [(v["id"], v["nodes"][0]["html"]) for v in serious], picture
