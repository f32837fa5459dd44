"""What a supplier can get out of a tender, by every route and by e-mail, at each of its stages."""

import difflib
import html
import re
import threading
from contextlib import ExitStack
from decimal import Decimal

import pytest

from auctions.clearing.tenders import wording
from auctions.files.export import as_xlsx
from auctions.hosting.people import mailings, outbox
from tests.support.access.rule import API, Rule
from tests.support.bad_bodies import routes
from tests.support.mail import MailServer
from tests.support.teams import cheap_passwords, join_team
from tests.support.tender_story import LOSER, OUTSIDER, STAGES, WATCHED, WINNER, Story
from tests.web.test_access import RULES, readable, remembered, was_let_in
from web.http.throttle import Throttle

pytestmark = pytest.mark.thorough_only("postgresql")
ROUTES = routes()
OF_AN_AUCTION = [route for route in ROUTES if re.search("{auction_id}|{bidder_id}", route)]
SUPPLIERS_OWN = [r for r in OF_AN_AUCTION if r not in RULES or "ann" in RULES[r].allowed]
SOUGHT = "Heirloom"
"""An incumbent, for whom every search box is asked. It must find no more than in the twin."""
READING = [route for route in OF_AN_AUCTION if route.startswith("GET")]
_RANDOM = re.compile(r"\b[0-9a-f]{12,}\b|[\w+/-]{86}={0,2}")
"""Hashes, salts, identifiers and signatures."""


def found(text, words, amounts):
    """An amount counts with any marks between its digits, in cents, or rounded to a whole."""
    text = html.unescape(text).casefold()
    numbers = {
        re.sub(r"\D", "", number)
        for pattern in (r"\d+", r"\d{1,3}(?:[,.' \xa0\u202f\u2019]\d{3})+(?!\d)")
        for number in re.findall(pattern, text)
    }
    return {word for word in words if word.casefold() in text} | {
        amount
        for amount in amounts
        if numbers & {str(n) for n in (int(amount), round(amount), round(amount * 100))}
    }


def requests(story, caller, chosen, whose, name=None):
    """Each route, with each kind of file, and with what the access rules send to it."""
    parts = story.ids | {"auction_id": story.world.path.split("/")[-1], "bidder_id": whose}
    for route in chosen:
        method, template = route.split()
        rule, blanks = RULES.get(route, Rule(set())), re.findall(r"{(\w+)}", template)
        sent = dict(rule.sent) if isinstance(rule.sent, dict) else {}
        if rule.needs and name:
            sent |= (
                {"key": caller.secret}
                if rule.needs == "key"
                else {"token": story.invitations[name]}
            )
        for kind in ("csv", "xlsx") if "kind" in blanks else ("",):
            filled = {blank: parts.get(blank, 1) for blank in blanks} | {"kind": kind}
            yield f"{route} {kind}", method, template.format(**filled), sent


def answer(caller, method, path, sent):
    if method == "GET":
        return caller.client.get(path, params=sent or None)
    if path.startswith(API):
        return caller.client.request(method, path, json=sent or None)
    return caller.post(path, **sent)


def shown(story, response):
    """All of it, less what is random."""
    assert response.status_code < 500, response.url
    headers = [response.headers.get(name, "") for name in ("location", "content-disposition")]
    return plain(story, "\n".join([str(response.status_code), *headers, readable(response)]))


def plain(story, text):
    text = re.sub(r"<dcterms:.*</dcterms:modified>", "", text)
    keys = (
        part for supplier in story.suppliers.values() for part in (supplier.id, supplier.secret)
    )
    for random in (story.world.path.split("/")[-1], *story.ids.values(), *keys):
        text = text.replace(random, "#") if isinstance(random, str) else text
    return _RANDOM.sub("#", text)


def walk(story, caller, chosen, whose, name=None):
    """What each route answers. Links are followed, and whatever a request changes is put back."""
    world, seen, links, restore = story.world, {}, [], None
    for label, method, path, sent in requests(story, caller, chosen, whose, name):
        if method != "GET":
            world.app.state.throttle, restore = Throttle(), restore or remembered(world)
        response = answer(caller, method, path, sent)
        seen[label] = shown(story, response)
        if method != "GET" and was_let_in(response):
            restore()
        elif method == "GET" and response.status_code == 200:
            queries = re.findall(r'href="(/[^"#?]*)?(\?[^"#]*)', response.text)
            links += [(to or path) + html.unescape(query) for to, query in queries]
            for box in re.findall(r'<input[^>]* type="search"[^>]*>', response.text):
                links += [f"{path}?{field}={SOUGHT}" for field in re.findall(r' name="(\w+)', box)]
    for link in dict.fromkeys(links):
        text = shown(story, caller.get(link))
        seen[plain(story, link)] = text.replace(SOUGHT, "") if SOUGHT in link else text
    return seen


def refusals(story, supplier):
    """Offers that are turned down, which might be told what they were compared with."""
    path, seen = f"{API}/bidders/{supplier.id}/offers", {}
    version = supplier.get(path).json().get("version", 0)
    for lot, price in (("Lyon", "99999999"), ("Lyons", "1"), ("Milan", "-1")):
        sent = {"version": version, "quotes": [{"lot": lot, "price": price}]}
        restore = remembered(story.world)
        seen[f"{price} for {lot}"] = shown(story, response := supplier.client.put(path, json=sent))
        if response.is_success:
            restore()
    return seen


def views(story, server, plan, chosen=SUPPLIERS_OWN):
    """All that suppliers are sent by e-mail, and are answered at the stages that `plan` has for
    them. It ends with the last of those."""
    for stage in story.stages():
        server.received.clear()
        mailings.queue_due(story.world.host)
        outbox.send_due(story.world.host, threading.Event())
        for name, stages in plan.items():
            supplier = story.suppliers[name]
            own = (m for m in server.messages() if m["To"] == f"{name.lower()}@example.org")
            seen = {"e-mail": plain(story, "\n".join(m["Subject"] + m.get_content() for m in own))}
            if stage in stages:
                seen |= walk(story, supplier, chosen, supplier.id, name) | refusals(story, supplier)
            yield stage, name, seen
        if stage == max((at for stages in plan.values() for at in stages), key=STAGES.index):
            return


def leaks(story, name, seen):
    secrets = story.secrets_from(name)
    return {label: hits for label, text in seen.items() if (hits := found(text, *secrets))}


def differences(seen, in_twin):
    def changes(label):
        lines = (view.get(label, "").replace("><", ">\n<").splitlines() for view in (seen, in_twin))
        return [line[:300] for line in difflib.unified_diff(*lines, n=0)][2:8]

    return {k: changes(k) for k in seen.keys() | in_twin.keys() if seen.get(k) != in_twin.get(k)}


@pytest.fixture
def server(world, monkeypatch):
    with ExitStack() as stack:
        server = MailServer(world, monkeypatch, stack).start()
        mailings.queue_due(world.host)
        yield server


IN_FULL = dict.fromkeys(WATCHED, STAGES)
IN_SHORT = {LOSER: STAGES, WINNER: ["declined"], OUTSIDER: ["round 2, rank", "approved"]}
"""The loser wins once a rival has declined, and so sees a winner's pages too."""
TWIN_IN_SHORT = {LOSER: ["review", "round 4, light", "approved"], WINNER: ["declined"]}


@pytest.mark.parametrize(
    ("plan", "in_twin"), [(IN_SHORT, TWIN_IN_SHORT), (IN_FULL, IN_FULL)], ids=["short", "in full"]
)
@pytest.mark.thorough_only("in full")
def test_a_supplier_is_shown_nothing_of_a_rival_and_cannot_tell_the_tender_from_its_twin(
    world, server, plan, in_twin
):
    story, start, first, wrong = Story(world), remembered(world), {}, {}
    for stage, name, seen in views(story, server, plan):
        first[stage, name] = seen
        wrong |= {(stage, name, label): hits for label, hits in leaks(story, name, seen).items()}
    assert not wrong, "\n".join(map(str, wrong.items()))
    assert all(first[stage, LOSER]["e-mail"] for stage in ("round 1", "approved", "cancelled"))
    own = {LOSER, min(story.figures[LOSER])}
    assert found("".join(first["approved again", LOSER].values()), [LOSER], own - {LOSER}) == own

    start()
    for stage, name, seen in views(Story(world, twin=True), server, in_twin):
        same = (
            first[stage, name]
            if stage in in_twin[name]
            else {"e-mail": first[stage, name]["e-mail"]}
        )
        wrong |= {(stage, name, label): diff for label, diff in differences(same, seen).items()}
    assert not wrong, "\n".join(map(str, wrong.items()))


def test_no_other_route_tells_a_supplier_more_and_nor_does_a_rivals_address(world):
    """It is the rival who declines, whom the other test does not follow."""
    story, wrong = Story(world), {}
    for stage in story.stages():
        supplier = story.suppliers[name := story.rivals[0]]
        chosen = ROUTES if stage == "approved" else READING
        seen = walk(story, supplier, chosen, story.suppliers[WINNER].id)
        if stage == "approved again":
            own = walk(story, supplier, SUPPLIERS_OWN, supplier.id, name)
            seen |= {f"own {label}": text for label, text in own.items()}
        wrong |= {(stage, label): hits for label, hits in leaks(story, name, seen).items()}
    assert not wrong, "\n".join(map(str, wrong.items()))


def test_a_record_that_is_opened_to_suppliers_adds_prices_but_no_name_or_baseline(world):
    story, wrong = Story(world, record_access="public"), {}
    reading = [route for route in SUPPLIERS_OWN if route.startswith("GET")]
    for stage in story.stages():
        if stage in ("review", "approved", "declined"):
            supplier = story.suppliers[LOSER]
            wrong[stage] = leaks(story, LOSER, walk(story, supplier, reading, supplier.id))
    assert (wrong["review"], wrong["declined"]) == ({}, {})
    assert all("record" in label or "audit" in label for label in wrong["approved"])
    opened = set().union(*wrong["approved"].values())
    assert min(story.figures[WINNER]) in opened
    assert opened <= set().union(*story.figures.values())


def test_the_buyer_and_the_team_see_no_offer_of_a_round_until_it_has_closed(world):
    story = Story(world)

    def all_read_by(*callers):
        whose = story.suppliers[story.rivals[0]].id
        return {
            (n, label): text
            for n, caller in enumerate(callers)
            for label, text in walk(story, caller, READING, whose).items()
        }

    for stage in story.stages():
        if stage == "draft":
            with cheap_passwords():
                team = world.owner, join_team(world, "observer"), join_team(world, "auditor")
        elif stage in ("round 1", "round 2, rank"):
            seen = all_read_by(*team)
            assert story.sealed
            assert not {
                k: hits for k, text in seen.items() if (hits := found(text, [], story.sealed))
            }
        elif stage == "approved":
            # So the walk does reach these secrets, and knows them as the pages write them.
            words, _ = story.secrets_from(OUTSIDER)
            amounts = {*story.baselines.values(), *(min(own) for own in story.figures.values())}
            amounts -= {min(story.figures[OUTSIDER])}
            text = "".join(all_read_by(world.owner).values())
            assert found(text, words, amounts) == {*words, *amounts}
            break


@pytest.mark.parametrize(
    "written", ["41137.19", "€41,137.19", "41.137,19 €", "41\xa0137", "41&#39;137.2", "4113719"]
)
def test_an_amount_is_found_however_it_is_written(written):
    amounts = {Decimal("41137.19"), Decimal("41139.19")}
    assert found(f"at {written}.", [], amounts) == {Decimal("41137.19")}


@pytest.mark.parametrize("fault", ["a price in a workbook", "a margin in a letter"])
def test_a_planted_leak_is_caught(world, server, monkeypatch, fault):
    """A margin is neither a name nor a price, so only the twin can show it."""
    chosen, start = (
        [route for route in SUPPLIERS_OWN if "GET /bid/{bidder_id}/award" in route],
        remembered(world),
    )

    def once_approved(story):
        return list(views(story, server, {name: ["approved"]}, chosen))[-1][-1]

    if "workbook" in fault:
        name, story, price = WINNER, Story(world), Decimal("21683.41")
        monkeypatch.setattr(
            "auctions.hosting.letters.awards.as_xlsx",
            lambda sheets, decimals: as_xlsx(sheets | {"More": [("next",), (price,)]}, decimals),
        )
        assert list(leaks(story, name, once_approved(story)).values()) == [{price}]
    else:
        name, story = LOSER, Story(world)
        monkeypatch.setattr(wording, "regret", lambda _, loser, __: f"Dearer by {loser.margin}%.")
        seen = once_approved(story)
        start()
        assert not leaks(story, name, seen)
        assert differences(seen, once_approved(Story(world, twin=True))).keys() == {f"{chosen[0]} "}
