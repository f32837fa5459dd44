"""Photos, documents and free columns; questions and their answers."""

from datetime import datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query
from pydantic import Field
from starlette.responses import Response

from auctions.files.loading import Upload
from auctions.hosting.bidding import catalogue, questions
from auctions.hosting.setup import attachments, details
from auctions.storage.paging import page_of
from web.api.conventions import BYTES, TAKES_BYTES, Bytes, Listing, Paging, Token, listing
from web.api.schemas import Sent, Shown, Text
from web.http import files
from web.http.context import CurrentRequest

router = APIRouter(tags=["Files and questions"])

_A_FILE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"content": BYTES | {"image/jpeg": {}, "image/png": {}}}},
}
_Note = Annotated[str, Query(description="While the auction is open: the amendment's reason.")]


class File(Shown):
    id: str
    lot: str | None = Field(description="Null for the whole auction.")
    name: str
    size: int
    sha256: str = Field(description="Of the bytes that are served, as in the signed log.")
    photo_type: str | None = Field(description="A photo's media type; null for a document.")
    added_at: datetime


class Move(Sent):
    lot: Text | None = Field(description="Null for the whole auction.")


class NewDetails(Sent):
    details: dict[Text, Text] = Field(max_length=details.MOST_COLUMNS, examples=[{"Area": "9 m²"}])
    note: Text = Field("", description="While the auction is open: the amendment's reason.")


class NewQuestion(Sent):
    question: Text = Field(examples=["Is there power at the Corner?"])


class NewAnswer(Sent):
    answer: Text = Field(examples=["Yes, one socket of 16 A."])
    question: Text | None = Field(None, description="The question as all will read it.")
    may_name_asker: bool = Field(False, description="Publish although the asker's name is in it.")


class OwnQuestion(NewQuestion):
    answer: Text = Field(examples=["Yes, one socket of 16 A."])


class Declining(Sent):
    reason: Text = ""


class Answer(Shown):
    at: datetime
    text: str


class Published(Shown):
    number: int
    question: str
    answers: list[Answer] = Field(description="The answer, then each correction. The last holds.")


class Question(Shown):
    id: str
    bidder: str | None
    text: str
    asked_at: datetime
    state: Literal["waiting", "answered", "declined"]
    reason: str = Field(description="Why it was declined.")
    published: Published | None


@router.get("/auctions/{auction_id}/files")
def list_files(ctx: CurrentRequest, token: Token, auction_id: str, window: Paging) -> Listing[File]:
    """An auction's photos and documents."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(page_of(attachments.files_of(access), window), File.model_validate)


@router.post(
    "/auctions/{auction_id}/files",
    status_code=201,
    openapi_extra=TAKES_BYTES,
)
def add_file(
    ctx: CurrentRequest,
    token: Token,
    auction_id: str,
    content: Bytes,
    name: str = "file",
    lot: Annotated[str | None, Query(description="Left out, it is for the whole auction.")] = None,
    note: _Note = "",
) -> File:
    """Add a photo or a document. The body is the file itself."""
    ready = files.received(ctx, token, auction_id, [Upload(name, content)])
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return File.model_validate(catalogue.add_files(access, ready, lot, note)[0])


@router.get("/auctions/{auction_id}/files/{file_id}", **_A_FILE)
def get_file(
    ctx: CurrentRequest, token: Token, auction_id: str, file_id: str, thumbnail: bool = False
) -> Response:
    """A file's bytes, or a photo's thumbnail."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return files.served(ctx, access, file_id, thumbnail)


@router.post("/auctions/{auction_id}/files/{file_id}/move", status_code=204)
def move_file(ctx: CurrentRequest, token: Token, auction_id: str, file_id: str, sent: Move) -> None:
    """Put a draft's file first among those of a lot."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        attachments.move(access, [file_id], sent.lot)


@router.delete("/auctions/{auction_id}/files/{file_id}", status_code=204)
def remove_file(
    ctx: CurrentRequest, token: Token, auction_id: str, file_id: str, note: _Note = ""
) -> None:
    """Delete a file."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        catalogue.remove_files(access, [file_id], note)


@router.put("/auctions/{auction_id}/lots/{position}/details", status_code=204)
def set_details(
    ctx: CurrentRequest, token: Token, auction_id: str, position: int, sent: NewDetails
) -> None:
    """Replace the free columns of one lot, counted from 0."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        catalogue.set_details(access, position, sent.details.items(), sent.note)


@router.get("/auctions/{auction_id}/questions")
def list_questions(
    ctx: CurrentRequest, token: Token, auction_id: str, window: Paging
) -> Listing[Question]:
    """All questions, with those that wait first."""
    with ctx.host.as_organiser(token, auction_id) as access:
        return listing(questions.questions_of(access, window), Question.model_validate)


@router.post("/auctions/{auction_id}/questions", status_code=201)
def publish_question(
    ctx: CurrentRequest, token: Token, auction_id: str, sent: OwnQuestion
) -> Question:
    """Answer, for all, a question that came by another way."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return Question.model_validate(questions.answer(access, None, sent.question, sent.answer))


@router.post("/auctions/{auction_id}/questions/{question_id}/answer")
def answer_question(
    ctx: CurrentRequest, token: Token, auction_id: str, question_id: str, sent: NewAnswer
) -> Question:
    """Publish an answer to all, or correct it."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        answered = questions.answer(
            access, question_id, sent.question, sent.answer, may_name_asker=sent.may_name_asker
        )
        return Question.model_validate(answered)


@router.post("/auctions/{auction_id}/questions/{question_id}/decline")
def decline_question(
    ctx: CurrentRequest, token: Token, auction_id: str, question_id: str, sent: Declining
) -> Question:
    """Tell the asker alone that there will be no answer."""
    with ctx.host.as_organiser(token, auction_id, write=True) as access:
        return Question.model_validate(questions.decline(access, question_id, sent.reason))


@router.get("/bidders/{bidder_id}/files")
def list_own_files(
    ctx: CurrentRequest, token: Token, bidder_id: str, window: Paging
) -> Listing[File]:
    """The photos and documents of a bidder's auction."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return listing(page_of(attachments.files_of(access), window), File.model_validate)


@router.get("/bidders/{bidder_id}/files/{file_id}", **_A_FILE)
def get_own_file(
    ctx: CurrentRequest, token: Token, bidder_id: str, file_id: str, thumbnail: bool = False
) -> Response:
    """A file's bytes, or a photo's thumbnail, for a bidder."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return files.served(ctx, access, file_id, thumbnail)


@router.get("/bidders/{bidder_id}/questions")
def list_own_questions(
    ctx: CurrentRequest, token: Token, bidder_id: str, window: Paging
) -> Listing[Question]:
    """What this bidder has asked."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return listing(page_of(questions.asked_by(access), window), Question.model_validate)


@router.post("/bidders/{bidder_id}/questions", status_code=201)
def ask_question(ctx: CurrentRequest, token: Token, bidder_id: str, sent: NewQuestion) -> Question:
    """Ask the organiser, while the auction is open."""
    with ctx.host.as_bidder(token, bidder_id, write=True) as access:
        return Question.model_validate(questions.ask(access, sent.question))


@router.get("/bidders/{bidder_id}/answers")
def list_answers(
    ctx: CurrentRequest, token: Token, bidder_id: str, window: Paging
) -> Listing[Published]:
    """Every published answer, newest first. None says who asked."""
    with ctx.host.as_bidder(token, bidder_id) as access:
        return listing(questions.published(access, window), Published.model_validate)
