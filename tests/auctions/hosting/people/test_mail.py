import socket
import ssl
import threading
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ed25519
from sqlalchemy import event, text

from auctions.files.findings import CellError
from auctions.hosting.access.host import Host
from auctions.hosting.people import mail, mailings, outbox, smtp
from auctions.hosting.setup import fields
from auctions.storage.database import DatabaseFailedError
from tests.support.mail import MailServer, senders
from tests.support.servers import wait_for
from tests.support.world import START, TERMS, text_of

one_database = pytest.mark.thorough_only("postgresql")
AL, BO, CY = ALL = [f"{name}@example.org" for name in ("al", "bo", "cy")]
HINDI = "संपर्क@डाटामेल.भारत"


@pytest.fixture
def server(world, monkeypatch):
    """The world's mail server, which is not yet started."""
    with ExitStack() as stack:
        yield MailServer(world, monkeypatch, stack)


@pytest.fixture
def certificate(tmp_path):
    """A server's TLS context for localhost, and the file that a client would have to trust."""
    key, name = ed25519.Ed25519PrivateKey.generate(), x509.Name.from_rfc4514_string("CN=localhost")
    now, day, pem = datetime.now(UTC), timedelta(days=1), serialization.Encoding.PEM
    made = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    made = made.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), False)
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (path := tmp_path / "localhost.pem").write_bytes(
        made.sign(key, None).public_bytes(pem) + secret
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context, path


def invite(world, *addresses):
    people = [{"name": address, "email": address} for address in addresses]
    return world.owner.api("POST", f"{world.path}/bidders", {"bidders": people})


def press(world, expect=200):
    return world.owner.api("POST", f"{world.path}/email", expect=expect)


def refusals(world):
    return [(p["place"], p["cause"]) for p in press(world, 422)["error"]["problems"]]


def shown(world, field="email_state"):
    listed = world.owner.api("GET", f"{world.path}/bidders")["items"]
    return [bidder[field] for bidder in listed if bidder["email"]]


def retry(world, **later):
    world.now += timedelta(**later)
    outbox.send_due(world.host, threading.Event())


def test_an_invitation_goes_once_with_a_link_that_works_and_is_not_stored(world, server):
    world.owner.post(f"{world.path}/bidders", bidders="Zoë, zoe@example.org")
    server.start()
    answers = [world.owner.post(f"{world.path}/email").headers["location"] for _ in "12"]
    assert [answer.partition("=")[2] for answer in answers] == ["emailed", "none-emailed"]
    link = next(word for word in server.message().get_content().split() if word.startswith("http"))
    assert server.message()["To"] == "zoe@example.org"
    assert [link] == shown(world, "link")
    assert "Invitation for Zoë" in text_of(world.stranger.get(link))
    assert link.partition("=")[2] not in world.dump()
    assert (shown(world), shown(world, "emailed_at")) == (["sent"], ["2030-01-01T00:00:00Z"])


@one_database
@pytest.mark.parametrize(
    ("step", "place", "what"),
    [
        ("MAIL", "mail server", "the sender"),
        ("RCPT", AL, "this address"),
        ("DATA", AL, "this message"),
        ("end", AL, "this message"),
    ],
)
def test_a_refusal_is_reported_and_blocks_no_other_message(world, server, step, place, what):
    invite(world, *ALL)
    server.start().replies[step] = ["550-No.\r\n550 Never."]
    ((where, cause),) = refusals(world)
    assert server.recipients == [BO, CY]
    assert where == place
    assert cause.startswith(f'the mail server refused {what}. It said "550 No. Never.".')
    retry(world, hours=2)
    assert shown(world) == ["failed", "sent", "sent"]
    assert press(world) == {"sent": 1, "waiting": 0}


@one_database
@pytest.mark.parametrize(
    ("step", "reply", "note"),
    [
        ("RCPT", "451 Greylisted", 'cannot take this address for now. It said "451 Greylisted".'),
        ("MAIL", "421 Closing", 'for now. It said "421 Closing".'),
        ("DATA", "452 Full", 'for now. It said "452 Full".'),
        ("end", "hang up", "usually temporary."),
        ("MAIL", "trickle", "usually temporary."),
    ],
)
def test_a_passing_failure_is_worded_so_and_tried_again(
    world, server, monkeypatch, step, reply, note
):
    if reply == "trickle":
        monkeypatch.setattr(smtp, "MESSAGE_SECONDS", 0.1)
    invite(world, AL, BO)
    server.start().replies[step] = [reply]
    assert press(world) == {"sent": 1, "waiting": 1}
    assert shown(world, "email_note")[0].endswith(note)
    retry(world, seconds=59)
    assert server.recipients == [BO]
    retry(world, seconds=1)
    assert (server.recipients, shown(world, "email_note")) == ([BO, AL], ["", ""])


@one_database
def test_tries_grow_further_apart_and_end_after_four_days_until_asked_again(world, server):
    invite(world, AL)
    assert press(world) == {"sent": 0, "waiting": 1}
    for minutes in (1, 2, 4, 8, 16, 32, 60, 60):
        page = text_of(world.owner.get(f"{world.path}/bidders"))
        assert f"Next try: Tue 1 Jan 2030, {world.now + timedelta(minutes=minutes):%H:%M}" in page
        retry(world, minutes=minutes)
    world.now = START + timedelta(days=4)
    retry(world, seconds=-1)
    assert shown(world) == ["waiting"]
    retry(world, hours=1)
    assert shown(world) == ["failed"]
    assert "gave up after 4 days" in shown(world, "email_note")[0]
    assert [press(world)["waiting"], server.start() and press(world)["sent"]] == [1, 1]
    assert "Bidding closes on" in server.message().get_content()


@one_database
@pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
@pytest.mark.parametrize(
    ("user", "password", "unoffered"),
    [("zoë", "pässwörd€", "LOGIN"), ("zoë", "пароль", "PLAIN"), ("zoe", "plain", "LOGIN")],
)
def test_a_login_is_utf_8_and_a_wrong_one_is_reported_once(
    world, server, user, password, unoffered
):
    def check(_server, _session, _envelope, _mechanism, given):
        right = (given.login, given.password) == (user.encode(), password.encode())
        return AuthResult(success=right, handled=False)

    invite(world, AL, BO)
    server.start(
        authenticator=check,
        auth_required=True,
        auth_require_tls=False,
        auth_exclude_mechanism=[unoffered],
    )
    server.configure(smtp_user=user, smtp_password=password + "x")
    ((place, cause),) = refusals(world)
    assert (place, 'refused the login. It said "535 ' in cause) == ("mail server", True)
    server.configure(smtp_user=user, smtp_password=password)
    assert press(world) == {"sent": 2, "waiting": 0}


@one_database
@pytest.mark.parametrize(
    ("security", "option"), [("starttls", "tls_context"), ("tls", "ssl_context")]
)
def test_mail_goes_over_tls_only_to_a_trusted_server(
    world, server, certificate, monkeypatch, security, option
):
    invite(world, AL)
    (nobody := certificate[1].with_name("nobody.pem")).touch()
    monkeypatch.setenv("SSL_CERT_FILE", str(nobody))
    server.start(**{option: certificate[0]})
    server.configure(smtp_host="localhost", smtp_security=security)
    assert press(world)["waiting"] == 1
    assert "certificate verify failed" in shown(world, "email_note")[0]
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate[1]))
    assert press(world)["sent"] == 1


@one_database
@pytest.mark.parametrize(
    ("setting", "missing"),
    [({"smtp_security": "starttls"}, "STARTTLS"), ({"smtp_user": "zoe"}, "AUTH PLAIN or LOGIN")],
)
def test_nothing_is_sent_where_the_settings_cannot_be_met(world, server, setting, missing):
    invite(world, AL)
    server.start().configure(**setting)
    cause = f"the mail server does not offer {missing}. {smtp.CHECK_SETTINGS}"
    assert (refusals(world), server.received) == ([("mail server", cause)], [])


@one_database
@pytest.mark.parametrize(
    "title", ["Vente d’été à Zürich, नीलामी " * 3 + "€", "=?utf-8?q?x=0D=0ABcc:_a@example.org?="]
)
def test_international_domains_names_and_titles_pass_a_seven_bit_server(world, server, title):
    world.owner.api("PUT", world.path, TERMS | {"title": title})
    world.owner.post(f"{world.path}/bidders", bidders="Jürgen Groß, j@Faß.de")
    server.start().configure(smtp_from='"Bücher, Söhne" <post@bücher.example>')
    assert press(world)["sent"] == 1
    (envelope,), message = server.received, server.message()
    assert envelope.original_content.isascii()
    assert envelope.rcpt_tos == [message["To"]] == ["j@xn--fa-hia.de"]
    assert envelope.mail_from == "post@xn--bcher-kva.example"
    assert message["From"] == '"Bücher, Söhne" <post@xn--bcher-kva.example>'
    assert (message["Subject"], message["Bcc"]) == (f"Invitation to bid: {title}", None)
    assert message.get_content().startswith("Jürgen Groß,")
    assert title in message.get_content()


@one_database
def test_letters_before_the_at_sign_go_by_smtputf8(world, server):
    invite(world, HINDI)
    server.start(decode_data=False, enable_SMTPUTF8=True)
    assert press(world)["sent"] == 1
    assert server.recipients == [server.message()["To"]] == ["संपर्क@xn--c2bd4bq1db8d.xn--h2brj9c"]
    assert "SMTPUTF8" in server.received[0].mail_options


@one_database
def test_an_address_that_cannot_be_carried_fails_with_its_cause(world, server):
    invite(world, "a@ü_.example", "aé@example.org", BO)
    server.start()
    causes = dict(refusals(world))
    assert causes["a@ü_.example"] == '"ü_.example" is not a valid domain.'
    assert "does not offer SMTPUTF8" in causes["aé@example.org"]
    assert server.recipients == [BO]


def test_addresses_may_be_in_any_script():
    for address in (
        HINDI,
        "ผู้ใช้@ตัวอย่าง.ไทย",
        "用户@例子.中国",
        "a@col·legi.cat",
        "a@نامه\u200cای.ir",
    ):
        assert fields.email(address) == address
    for wrong in (
        "a b@example.org",
        "a@example..org",
        "a@b\r\nBcc: c",
        "<a@b>",
        "a@b,c",
        "a\x01@b",
    ):
        with pytest.raises(CellError):
            fields.email(wrong)


@one_database
@pytest.mark.parametrize("change", ["reissue", "revoke", "remove", "accept", "finish", "cancel"])
def test_a_message_that_is_no_longer_wanted_is_not_sent(opened, server, change):
    (invited,) = invite(opened, AL)
    assert press(opened)["waiting"] == 1
    if change in ("accept", "finish"):
        opened.accept(invited)
    elif change == "cancel":
        opened.owner.api("POST", f"{opened.path}/cancel", {})
    else:
        opened.owner.post(f"{opened.path}/bidders/{invited['id']}/{change}")
    if change == "finish":
        with opened.host.database.transaction(write=True) as transaction:
            transaction.session.execute(text("UPDATE auctions SET state = 'cleared'"))
    assert not any(shown(opened))
    server.start()
    retry(opened, minutes=1)
    assert (server.received, "'waiting'" in opened.dump()) == ([], False)


@one_database
def test_a_link_reissued_while_the_old_one_is_on_its_way_is_still_unsent(world, server):
    (invited,) = invite(world, AL)
    reissue = f"{world.path}/bidders/{invited['id']}/reissue"
    server.start().replies["end"] = [lambda: world.owner.api("POST", reissue)]
    press(world)
    assert (shown(world), shown(world, "emailed_at")) == ([None], [None])
    assert (press(world)["sent"], server.recipients) == (1, [AL, AL])


def test_a_slow_server_holds_up_no_request_and_no_message_goes_twice(opened, server, monkeypatch):
    monkeypatch.setattr(mail, "_REQUEST_SECONDS", 0.2)
    invite(opened, *ALL)
    other = Host(opened.host.settings, clock=lambda: opened.now)
    server.stack.callback(other.database.close)
    with server.start().stalling() as arrived:
        # On a busy machine, a request's time may be up before its first message begins.
        wait_for(lambda: press(opened) == {"sent": 0, "waiting": 3} and arrived.wait(5), 30)
        outbox.send_due(other, threading.Event())
        assert press(opened) == {"sent": 0, "waiting": 1}
        opened.owner.api("POST", f"{opened.path}/close")
    assert (server.recipients, shown(opened)) == ([BO, CY, AL], ["sent"] * 3)


@one_database
def test_a_request_counts_and_reports_what_another_sender_took(world, server):
    invite(world, AL, BO)
    other = threading.Thread(target=outbox.send_due, args=(world.host, threading.Event()))
    taken = threading.Event()
    server.start().replies["end"] = [
        lambda: (other.start(), taken.wait(30)),
        lambda: (taken.set(), threading.Event().wait(0.2)),
    ]
    assert press(world) == {"sent": 2, "waiting": 0}
    other.join()
    assert sorted(server.recipients) == [AL, BO]


@one_database
def test_the_claim_of_a_sender_that_died_runs_out(world, server, monkeypatch):
    invite(world, AL)
    press(world)
    server.start()
    with monkeypatch.context() as dying:
        dying.setattr(smtp, "send", lambda *_: 1 / 0)
        retry(world, minutes=1)
    retry(world, minutes=9)
    assert server.recipients == []
    retry(world, minutes=1)
    assert server.recipients == [AL]


@one_database
def test_the_background_sends_after_a_restart_and_outlives_a_failing_database(
    world, server, monkeypatch
):
    invite(world, AL)
    press(world)
    mailings.queue_due(world.host)
    restarted = Host(world.host.settings, clock=lambda: world.now)
    server.stack.callback(restarted.database.close)
    working, asked = restarted.database.transaction, []

    def failing_twice(*, write=False, scope=""):
        """At the first look, and on recording that the message went."""
        asked.append(scope if write else None)
        if len(asked) == 1 or (write and len(list(filter(None, asked))) == 2):
            raise DatabaseFailedError("is too busy", "locked")
        return working(write=write, scope=scope)

    monkeypatch.setattr(restarted.database, "transaction", failing_twice)
    monkeypatch.setattr(outbox, "_POLL_SECONDS", 0.01)
    server.start()
    with outbox.sending(restarted):
        wait_for(lambda: len(asked) > 3)
        assert set(asked) == {None}
        world.now += timedelta(minutes=1)
        wait_for(lambda: shown(world) == ["sent"])
    assert (server.recipients, senders()) == ([AL], [])
    assert set(asked) == {None, world.path.rpartition("/")[2]}


@one_database
def test_without_a_mail_server_nothing_is_queued_or_started(world):
    invite(world, AL)
    with outbox.sending(world.host):
        assert not senders()
    press(world, 409)
    assert shown(world) == [None]


@one_database
def test_a_server_that_never_greets_is_asked_once_for_all_messages(world, server, monkeypatch):
    monkeypatch.setattr(smtp, "_CONNECT_SECONDS", 0.1)
    invite(world, *ALL)
    with socket.create_server(("127.0.0.1", server.port)) as silent:
        assert press(world) == {"sent": 0, "waiting": 3}
        silent.accept()[0].close()
        silent.setblocking(False)
        with pytest.raises(BlockingIOError):
            silent.accept()
    assert all("stopped answering" in note for note in shown(world, "email_note"))


@one_database
def test_pages_show_each_state_with_the_reply_as_text_and_no_query_for_a_row(world, server):
    def queries():
        seen, engine = [], world.host.database.engine
        event.listen(engine, "before_cursor_execute", note := lambda *_: seen.append(1))
        world.owner.get(f"{world.path}/bidders"), shown(world)
        event.remove(engine, "before_cursor_execute", note)
        return len(seen)

    before, invited = queries(), invite(world, *ALL)
    server.start().replies["end"] = [f"554 <b>Spam</b> {invited[0]['link']}", "451 Later"]
    answer = world.owner.post(f"{world.path}/email")
    assert (answer.status_code, "<b>Spam" in answer.text) == (422, False)
    assert f"{AL}: the mail server refused this message" in text_of(answer)
    assert invited[0]["token"] not in world.dump()
    assert queries() == before
    expected = [
        ("E-mail failed", "e-mail failed", 'It said "554 <b>Spam</b> http'),
        ("E-mail waiting", "e-mail is waiting", '"451 Later". Next try: Tue 1 Jan 2030, 00:01'),
        ("E-mailed", "e-mail was sent", "Tue 1 Jan 2030, 00:00"),
    ]
    for bidder, (in_list, on_own_page, detail) in zip(invited, expected, strict=True):
        own = text_of(world.owner.get(f"{world.path}/bidders/{bidder['id']}"))
        assert all(words in text_of(answer) for words in (in_list, detail))
        assert all(words in own for words in (on_own_page, detail))


@one_database
def test_an_invitation_sent_before_there_was_an_outbox_counts_as_sent(world, server):
    invite(world, AL)
    with world.host.database.transaction(write=True) as transaction:
        transaction.session.execute(text("UPDATE bidders SET emailed_at = '2029-12-31 10:00:00'"))
    assert (shown(world), press(world)) == (["sent"], {"sent": 0, "waiting": 0})
