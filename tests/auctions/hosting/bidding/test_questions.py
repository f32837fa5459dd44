import pytest

from auctions.hosting.bidding import questions
from tests.support.bad_bodies import routes
from tests.support.world import DEADLINE, text_of

light = pytest.mark.thorough_only("postgresql")


def ask(bidder, text, **options):
    return bidder.api("POST", f"/bidders/{bidder.id}/questions", {"question": text}, **options)


def reply(world, asked, how="answer", expect=None, **body):
    return world.owner.api("POST", f"{world.path}/questions/{asked['id']}/{how}", body, expect)


def answers(bidder):
    listed = bidder.api("GET", f"/bidders/{bidder.id}/answers")["items"]
    return [(q["number"], q["question"], [a["text"] for a in q["answers"]]) for q in listed]


def notices(world):
    return [notice["text"] for notice in world.owner.api("GET", world.path)["notices"]]


def test_all_read_the_answer_and_no_rival_learns_who_asked_or_how(opened):
    cy = opened.accept(opened.invite("Quince & Sons")[0])
    first, second, third = (ask(cy, f"We bake quiche: {end}?") for end in ("power", "gas", "rent"))
    reply(opened, second, question="Is there gas?", answer="No.")
    reply(opened, third, "decline", reason="Ask your quartermaster.")
    assert answers(opened.bob) == [(1, "Is there gas?", ["No."])]
    assert notices(opened) == ['Question 1 was answered: "Is there gas?" Read it under Questions.']
    paths = [r.split()[1] for r in routes() if r.startswith("GET") and "{bidder_id}" in r]
    seen = "".join(opened.bob.get(p.replace("{bidder_id}", opened.bob.id)).text for p in paths)
    assert "Is there gas?" in seen
    for secret in ("Quince", "quiche", "quartermaster", cy.id, second["id"]):
        assert secret not in seen
    assert "Ask your quartermaster." in cy.get(f"/bid/{cy.id}/questions").text
    listed = opened.owner.api("GET", f"{opened.path}/questions")["items"]
    assert [(q["id"], q["state"], q["bidder"]) for q in listed] == [
        (asked["id"], state, "Quince & Sons")
        for asked, state in ((first, "waiting"), (second, "answered"), (third, "declined"))
    ]
    assert "1 question to answer" in text_of(opened.owner.get(f"{opened.path}/questions"))

    opened.owner.api("DELETE", f"{opened.path}/bidders/{cy.id}")
    assert answers(opened.bob) == [(1, "Is there gas?", ["No."])]


@light
def test_the_askers_name_is_published_only_on_purpose_and_nothing_typed_is_lost(opened):
    asked = ask(opened.ann, "Can ANN plan a banner?")
    form = {"id": asked["id"], "question": asked["text"], "answer": "Yes, <gladly>."}
    refused = opened.owner.post(f"{opened.path}/questions", **form)
    assert (refused.status_code, answers(opened.bob)) == (422, [])
    assert "Yes, &lt;gladly&gt;.</textarea>" in refused.text
    assert 'name="may_name_asker"' in refused.text
    reply(opened, asked, question="Can we plan a banner?", answer="Yes, Ann.", expect=422)
    reply(opened, asked, question="Can we plan a banner?", answer="Yes.")
    opened.owner.post(f"{opened.path}/questions", **form, may_name_asker="on")
    assert answers(opened.bob)[0][1] == "Can ANN plan a banner?"


@light
def test_a_correction_is_announced_and_keeps_the_old_answer_but_a_repeat_does_nothing(opened):
    asked = ask(opened.ann, "Power?")
    assert ask(opened.ann, " Power? ") == asked
    for text in ("No.", "No.", "Yes."):
        reply(opened, asked, answer=text)
        opened.owner.api("POST", f"{opened.path}/questions", {"question": "Gas?", "answer": "No."})
    assert answers(opened.bob) == [(2, "Gas?", ["No."]), (1, "Power?", ["No.", "Yes."])]
    assert [text.partition(":")[0] for text in notices(opened)] == [
        "The answer to question 1 was corrected",
        "Question 2 was answered",
        "Question 1 was answered",
    ]
    reply(opened, asked, "decline", expect=409)


@light
def test_questions_are_limited_and_only_for_an_open_auction(world, monkeypatch):
    monkeypatch.setattr(questions, "MOST_FROM_A_BIDDER", 2)
    ask(world.ann, "Early?", expect=409)
    world.open()
    for text in (" ", "x" * 2001):
        refused = world.ann.post(f"/bid/{world.ann.id}/questions", question=text)
        assert (refused.status_code, f"{text}</textarea>" in refused.text) == (422, True)
    asked = ask(world.ann, "One?")
    ask(world.ann, "x" * 2000)
    assert "which is the limit" in str(ask(world.ann, "Three?", expect=422))
    ask(world.bob, "Three?")
    reply(world, asked, answer="", expect=422)
    own, world.path = world.path, f"/auctions/{world.owner.api('POST', f'{world.path}/copy')['id']}"
    world.open()
    reply(world, asked, answer="From another auction.", expect=404)
    world.path, world.now = own, DEADLINE
    ask(world.bob, "Late?", expect=409)
    reply(world, asked, answer="Late.", expect=409)


@light
def test_a_question_holds_up_no_closing(opened, monkeypatch):
    stamps, stamped = [], opened.host.stamps.stamped
    monkeypatch.setattr(opened.host.stamps, "stamped", lambda ago: stamps.append(1) or stamped(ago))
    ask(opened.ann, "One?")
    assert opened.ann.post(f"/bid/{opened.ann.id}/questions", question="Two?").status_code == 303
    assert not stamps
    opened.ann.submit({"A": 9})
    assert stamps
