"""Forms filled in wrongly, as a visitor would, and what is said about it: no name from the code."""

import io
import re
from html.parser import HTMLParser
from types import SimpleNamespace

import pytest
import xlsxwriter

from tests.support.world import TERMS, text_of
from web.http.throttle import Throttle

pytestmark = pytest.mark.thorough_only("postgresql", "each-field")
FROM_THE_CODE = re.compile(
    r"(?<![\w-])--[a-z]\S*"  # an option
    r"|\b[a-z]+_[a-z_]+\b|\b(?:Max|Draw|Or|Owner|Record) [a-z]+(?: minutes)?:"  # a field
    r"|\b[a-z]+\.\d+\b"  # a path into a body
    r"|\b(?:[A-Z][a-z]+){2,}\b|\bNone\b|Input should"  # a class, or a validator's voice
    r"|\b(?:vcg|tight-lottery|pay-as-bid|core-nearest-bid)\b"
)
MISTAKES = ["", "x y", "-1", "9" * 30]


def code_names(text):
    """A user's own text is in quotes, and is theirs."""
    return FROM_THE_CODE.findall(re.sub(r'"[^"]*"', "", text))


def refusal(response):
    """The words of a refusal, if this is one."""
    if response.status_code < 400:
        return ""
    pattern = r'role="alert".*?</div>|<h1>That did not work.*?(?:<h2>|</section>)'
    found = " ".join(re.findall(pattern, response.text, re.DOTALL)).partition(">")[2]
    return text_of(SimpleNamespace(text=found))


class Page(HTMLParser):
    """Its links, and each posted form's address and fields, with those that a visitor types in."""

    def __init__(self, text):
        super().__init__()
        self.links, self.forms, self._select = [], [], None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "a":
            self.links.append(given.get("href", ""))
        elif tag == "form":
            self.forms.append((given.get("method") and given["action"], {}, {}))
        elif tag == "option" and self._select:
            fields, name = self._select
            if "selected" in given or not fields[name]:
                fields[name] = given.get("value")
        elif tag in ("input", "textarea", "select") and self.forms and "name" in given:
            (_, fields, typed), name, kind = self.forms[-1], given["name"], given.get("type")
            self._select = (fields, name) if tag == "select" else None
            if kind not in ("radio", "checkbox") or "checked" in given:
                fields.setdefault(name, given.get("value") or "")
            if kind not in ("hidden", "radio", "checkbox") and tag != "select":
                typed[name] = kind

    def handle_data(self, data):
        if self._select and self._select[0].get(self._select[1], "") is None:
            self._select[0][self._select[1]] = data


def forms_around(caller, *starts):
    """Those that take typing, on these pages and on the pages that they link to."""
    links = [link for start in starts for link in (start, *Page(caller.get(start).text).links)]
    own = (link.partition("#")[0] for link in links if link.startswith(starts) and "." not in link)
    pages = (Page(caller.get(link).text) for link in dict.fromkeys(own))
    return {form[0]: form for page in pages for form in page.forms if form[0] and form[2]}.values()


@pytest.mark.parametrize("how", ["all-fields", "each-field"])
@pytest.mark.parametrize("stage", ["draft", "open"])
def test_no_form_refuses_in_the_words_of_the_code(world, stage, how):
    places = [
        (world.owner, (world.path,)),
        (world.owner, ("/account", "/audit", "/review", "/solve")),
    ]
    if stage == "open":
        world.open()
        world.ann.submit({"A": 9})
        places[1] = (world.ann, (f"/bid/{world.ann.id}",))
    put_back, said = world.checkpoint(), set()
    for caller, starts in places:
        for action, fields, typed in forms_around(caller, *starts):
            for names in [typed] if how == "all-fields" else [[name] for name in typed]:
                for mistake in MISTAKES if how == "each-field" else MISTAKES[1:3]:
                    wrong = {n: mistake.encode() if typed[n] == "file" else mistake for n in names}
                    world.app.state.throttle = Throttle()
                    said.add(told := refusal(caller.post(action, **fields | wrong)))
                    if not told:
                        put_back()
    assert len(said) > 5
    assert not list(filter(code_names, said))


def two_sheets(header, row):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for name in ("One", "Two"):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, header)
            sheet.write_row(1, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    "bids",
    [
        b"bidder,lots,amount\na,2xA,5\nb,A,3",
        b"bidder,lots,amount,budget\na,A,5,3\na,B,5,3",
        b"bidder,lot,quantity,amount\na,A,2,5",
        b"bidder,A,B,amount\na,2,1,5\nb,0,1,4",
        b"lot / supplier,x,y\nA,1,2\nB,3,4",
        pytest.param(two_sheets(["bidder", "lots", "amount"], ["a", "A", 1]), id="two sheets"),
    ],
)
def test_an_uploaded_file_is_not_told_to_give_an_option(world, bids):
    sent = {"bids": bids, "winners": b"bidder,lots,price\na,A,1", "max_wins": 1}
    told = refusal(world.stranger.post("/review", **sent))
    assert (bool(told), code_names(told)) == (True, [])


def test_choices_are_called_by_their_titles(world):
    form = TERMS | {"currency": "EUR", "time_zone": "UTC", "max_wins": 1, "mechanism": "lottery"}
    refusals = [
        world.owner.post(f"{world.path}/rules", **form | {"max_units": 2}),
        world.owner.post(f"{world.path}/rules", **form | {"max_units": 3, "mechanism": "vcg"}),
        world.owner.post(f"{world.path}/lots/import", pasted="lot,ceiling\nZ,5"),
        world.stranger.post("/solve", pasted="worker,task,priority\na,x,1\nb,x,2"),
        world.owner.get(f"{world.path}/result?page=x"),
        world.owner.get(f"{world.path}/result.pdf"),
    ]
    said = list(map(refusal, refusals))
    assert all(said)
    assert not list(filter(code_names, said))
    assert "Truthful lottery" in said[0]
    assert "Units of one lot in a bid" in said[1]


@pytest.mark.parametrize("bids", [[5], [{"lots": ["A"], "amount": []}], "A"])
def test_the_api_names_fields_by_their_paths_but_no_classes(opened, bids):
    body = {"version": 0, "bids": bids}
    error = opened.ann.api("PUT", f"/bidders/{opened.ann.id}/sheet", body, expect=422)["error"]
    ((place, cause),) = (problem.values() for problem in error["problems"])
    assert place.startswith("bids")
    assert not re.search(r"[a-z][A-Z]|Decimal|instance|extract", cause)


def test_the_search_would_notice():
    for text in ("Max units: too many", "give --lots", "bids.0.lots", "a KeyError", "take vcg"):
        assert code_names(text)
