"""Bidders ask in private, and the organiser answers for all. No rival learns who asked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Select, func, select

from auctions.files.findings import CellError, Findings
from auctions.hosting.access import keys
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.refusals import NotFoundError, WrongStateError
from auctions.hosting.access.stages import require
from auctions.hosting.bidding import period
from auctions.hosting.setup import fields
from auctions.storage.paging import Page, Window, page_from
from auctions.storage.tables import Bidder
from auctions.storage.tables.catalogue import Question
from mechanisms.model.errors import InputError
from mechanisms.wording.quoting import quote

MOST_FROM_A_BIDDER = 20
MOST_ANSWERS = 1_000
MOST_CORRECTIONS = 10
LONGEST_QUESTION = 2_000
LONGEST_ANSWER = 4_000
_IN_A_NOTICE = 100
_WAITING = Question.number.is_(None) & Question.declined.is_(None)


@dataclass(frozen=True)
class Answer:
    at: datetime
    text: str


@dataclass(frozen=True)
class Published:
    """All that every bidder may know of a question. The last answer is the one that holds."""

    number: int
    question: str
    answers: list[Answer]


@dataclass(frozen=True)
class Asked:
    """A question as the organiser and its asker see it."""

    id: str
    bidder: str | None
    text: str
    asked_at: datetime
    state: Literal["waiting", "answered", "declined"]
    reason: str
    published: Published | None


def ask(access: BidderAccess, text: str) -> Asked:
    """Put a question to the organiser. Sending the same one again changes nothing."""
    require(access.auction, "ask a question", "open", now=access.now)
    if access.auction.organiser_id is None:
        raise WrongStateError("You cannot ask a question: a practice auction has no organiser.")
    if access.bidder.disqualified is not None:
        raise WrongStateError("You cannot ask a question: you were disqualified.")
    if access.bidder.last_round is not None:
        raise WrongStateError("You cannot ask a question: you were not shortlisted.")
    text = fields.read_one("question", _question, text)
    earlier = asked_by(access)
    if again := [question for question in earlier if question.text == text]:
        return again[0]
    if len(earlier) >= MOST_FROM_A_BIDDER:
        cause = f"you have asked {MOST_FROM_A_BIDDER} questions, which is the limit."
        raise InputError.at("question", cause)
    return _asked(access, _added(access, text, access.bidder.id))


def answer(
    access: OrganiserAccess,
    question_id: str | None,
    wording: str | None,
    text: str,
    *,
    may_name_asker: bool = False,
) -> Asked:
    """Publish an answer, or correct one. With no `question_id`, the question is the organiser's."""
    _require_answerable(access, "answer a question")
    question, findings = _question_in(access, question_id) if question_id else None, Findings()
    if wording is None:
        wording = (question.wording or question.asked) if question else ""
    wording = fields.read(findings, "question", _question, wording) or ""
    text = fields.read(findings, "answer", _answer, text) or ""
    if question and question.bidder_id and not may_name_asker:
        asker = access.session.get_one(Bidder, question.bidder_id)
        for place, words in ("question", wording), ("answer", text):
            if name := _name_in(words, asker):
                cause = f"{quote(name)} would tell rivals who asked. Reword it, or allow that."
                findings.problem(place, cause)
    findings.raise_problems()
    if question is None:
        same = _own(access).where(Question.bidder_id.is_(None), Question.wording == wording)
        sent_twice = (q for q in access.session.scalars(same) if q.answers[-1][1] == text)
        question = next(sent_twice, None) or _added(access, wording, None)
    if not question.answers or (question.wording, question.answers[-1][1]) != (wording, text):
        _publish(access, question, wording, text)
    return _asked(access, question)


def decline(access: OrganiserAccess, question_id: str, reason: str) -> Asked:
    """Tell the asker alone that there will be no answer."""
    _require_answerable(access, "decline a question")
    question = _question_in(access, question_id)
    if question.number:
        raise WrongStateError("You cannot decline this question: its answer is published.")
    question.declined = fields.read_one("reason", lambda t: fields.prose(t, 500), reason)
    return _asked(access, question)


def published(access: OrganiserAccess | BidderAccess, window: Window) -> Page[Published]:
    """The answered questions, newest first."""
    answered = _own(access).where(Question.number.is_not(None)).order_by(Question.number.desc())
    page = page_from(access.session, answered, window)
    return Page([*filter(None, map(_published, page.items))], page.total, page.offset, page.limit)


def asked_by(access: BidderAccess) -> Sequence[Asked]:
    """A bidder's own questions, newest first."""
    own = _own(access).where(Question.bidder_id == access.bidder.id)
    newest_first = own.order_by(Question.asked_at.desc(), Question.id)
    return [_asked(access, question) for question in access.session.scalars(newest_first)]


def questions_of(access: OrganiserAccess, window: Window) -> Page[Asked]:
    """Those that wait, oldest first; then the answered, newest first; then the declined."""
    order = _WAITING.desc(), Question.number.desc().nulls_last(), Question.asked_at, Question.id
    page = page_from(access.session, _own(access).order_by(*order), window)
    return Page([_asked(access, q) for q in page.items], page.total, page.offset, page.limit)


def unanswered(access: OrganiserAccess) -> int:
    """How many questions wait for the organiser."""
    waiting = select(func.count()).where(Question.auction_id == access.auction.id, _WAITING)
    return access.session.scalar(waiting) or 0


def _require_answerable(access: OrganiserAccess, action: str) -> None:
    """Between a tender's rounds, an answer is still in time for the next."""
    if not access.auction.is_between_rounds:
        require(access.auction, action, "open", now=access.now)


def _publish(access: OrganiserAccess, question: Question, wording: str, text: str) -> None:
    if len(question.answers) > MOST_CORRECTIONS:
        raise InputError.at("answer", f"it was corrected {MOST_CORRECTIONS} times, the limit.")
    if question.number is None:
        last = select(func.max(Question.number)).where(Question.auction_id == access.auction.id)
        question.number = (access.session.scalar(last) or 0) + 1
        if question.number > MOST_ANSWERS:
            raise InputError.at("answer", f"an auction may have at most {MOST_ANSWERS:,} answers.")
    news = (
        "The answer to question {} was corrected"
        if question.answers
        else "Question {} was answered"
    )
    question.wording, question.declined = wording, None
    question.answers = [*question.answers, [access.now.isoformat(), text]]
    gist = quote(" ".join(wording.split()), _IN_A_NOTICE)
    period.announce(access, f"{news.format(question.number)}: {gist} Read it under Questions.")


def _name_in(text: str, asker: Bidder) -> str | None:
    for name in filter(None, (asker.name, asker.email)):
        # Scripts that have no spaces have no edges of words either.
        if re.search(rf"(?<![a-z0-9]){re.escape(name.casefold())}(?![a-z0-9])", text.casefold()):
            return name
    return None


def _added(access: OrganiserAccess | BidderAccess, text: str, bidder_id: str | None) -> Question:
    question = Question(
        id=keys.new_id(),
        auction_id=access.auction.id,
        bidder_id=bidder_id,
        asked=text,
        asked_at=access.now,
    )
    access.session.add(question)
    access.session.flush()
    return question


def _own(access: OrganiserAccess | BidderAccess) -> Select[Question]:
    return select(Question).where(Question.auction_id == access.auction.id)


def _question_in(access: OrganiserAccess, question_id: str) -> Question:
    question = access.session.scalar(_own(access).where(Question.id == question_id))
    if question is None:
        raise NotFoundError("This auction has no such question.")
    return question


def _published(question: Question) -> Published | None:
    answers = [Answer(datetime.fromisoformat(at), text) for at, text in question.answers]
    return Published(question.number, question.wording, answers) if question.number else None


def _asked(access: OrganiserAccess | BidderAccess, question: Question) -> Asked:
    asker = access.session.get(Bidder, question.bidder_id) if question.bidder_id else None
    return Asked(
        question.id,
        asker.name if asker else None,
        question.asked,
        question.asked_at,
        "answered" if question.number else "waiting" if question.declined is None else "declined",
        question.declined or "",
        _published(question),
    )


def _question(text: str) -> str:
    if not (text := fields.prose(text, LONGEST_QUESTION)):
        raise CellError("write the question.")
    return text


def _answer(text: str) -> str:
    if not (text := fields.prose(text, LONGEST_ANSWER)):
        raise CellError("write the answer.")
    return text
