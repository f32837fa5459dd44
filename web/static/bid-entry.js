// Conveniences only, for the bidder's and the clerk's forms. The server works out every amount.
"use strict";

// Keeps each `data-fresh` part true to what is typed, and to the bidding. Returns how to ask at once.
function keepFresh(form) {
  const { parts, paddle } = form.querySelector("[data-parts]").dataset;
  const typed = () => {
    const fields = [...new FormData(form)].filter(([name]) => ["paddle", "lot", "lots", "amount", "per"].includes(name));
    return String(new URLSearchParams(fields));
  };
  const words = (id) => document.querySelector(id)?.textContent.replace(/\s+/g, " ").trim();
  let timer, due = Infinity, askedAt = 0, turn = 0, ownLeads;

  async function refresh() {
    const asked = typed(), ownTurn = ++turn;
    [due, askedAt] = [Infinity, performance.now()];
    const response = await fetch(`${parts}?${asked}`);
    if (response.status >= 429) return within(3000);
    const page = await pageOf(response);
    // An answer that typing or a later answer has overtaken would show another bid's figures.
    if (ownTurn !== turn) return;
    if (asked !== typed()) return within(0);
    const before = words("#standing h2");
    for (const part of document.querySelectorAll("[data-fresh]")) {
      if (page.getElementById(part.id)) Live.patch(part, page.getElementById(part.id));
    }
    if (words("#standing h2") !== before) Live.say(words("#standing"));
  }
  function within(wait) {
    if (performance.now() + wait >= due) return;
    clearTimeout(timer);
    due = performance.now() + wait;
    timer = setTimeout(() => refresh().catch(() => within(3000)), wait);
  }

  form.addEventListener("input", () => {
    for (const note of form.querySelectorAll("#asking, #entry .note.bad")) note.remove();
    form.querySelector("[aria-invalid]")?.removeAttribute("aria-invalid");
    within(120);
  });
  document.addEventListener("visibilitychange", () => document.hidden || within(0));
  document.addEventListener("lotwise:live", ({ detail }) => {
    const leads = String(detail.leaders.filter((bid) => String(bid.paddle) === paddle).map((bid) => bid.number));
    const pace = leads !== ownLeads ? 0 : paddle ? detail.pace * 1000 : 1000;
    if (!document.hidden || !pace) within(Math.max(askedAt + pace - performance.now(), 0));
    ownLeads = leads;
  });
  return () => within(0);
}

function helpBidder(form) {
  keepFresh(form);
  form.addEventListener("click", (event) => {
    const level = event.target.closest("[name=fill]");
    if (!level) return;
    event.preventDefault();
    form.elements.amount.value = level.value;
    if (form.elements.per) form.elements.per.value = "total";
    form.dispatchEvent(new Event("input"));
  });
}

// The fields clear as a bid is sent, so that no key of the next one is lost while the server answers.
function helpClerk(form) {
  const refresh = keepFresh(form), outcome = document.getElementById("outcome");
  const fields = ["paddle", "lots", "amount"].map((name) => form.elements[name]);
  let queue = Promise.resolve();

  function fill(sent, focused = "paddle") {
    for (const field of fields) {
      field.value = sent?.get(field.name) ?? "";
      field.removeAttribute("aria-invalid");
    }
    if (sent?.has("per")) form.elements.per.value = sent.get("per");
    form.elements.request.value = sent?.get("request") ?? crypto.getRandomValues(new Uint32Array(2)).join("-");
    form.elements[focused].focus();
    form.elements[focused].select();
    document.getElementById("asking")?.remove();
    refresh();
  }
  function element(tag, className, textContent) {
    return Object.assign(document.createElement(tag), { className, textContent });
  }
  async function send(sent) {
    const page = await fetch(form.action, { method: "POST", body: sent }).then(pageOf).catch(() => null);
    const entry = fields.map((field) => sent.get(field.name)).join(", ");
    const cause = page?.querySelector("main p")?.textContent ?? "The server did not answer.";
    const unanswered = `Not confirmed: paddle ${entry}. ${cause} Send it again: it cannot be placed twice.`;
    const note = page?.querySelector("#outcome > .note") ?? element("div", "note bad", unanswered);
    const takeUp = () => {
      fill(sent, page?.querySelector("#clerk [autofocus]")?.name ?? "amount");
      outcome.replaceChildren(note);
    };
    if (note.matches(".good")) return outcome.replaceChildren(note), refresh();
    if (fields.every((field) => !field.value)) return takeUp();
    // The clerk is already on the next bid, so this one waits in sight.
    const waiting = element("p", "note bad", `Paddle ${entry} is not through. `);
    const button = Object.assign(element("button", "quiet", "Take it up again"), { type: "button" });
    button.addEventListener("click", () => (waiting.remove(), takeUp()));
    waiting.append(button);
    document.getElementById("missed").append(waiting);
  }

  form.parentNode.querySelector("[data-with-script]").hidden = false;
  form.addEventListener("keydown", (event) => {
    const next = fields.includes(event.target) && fields[fields.indexOf(event.target) + 1];
    if (event.key === "Escape") fill();
    if (event.key !== "Enter" || !(next || event.repeat)) return;
    event.preventDefault();
    if (next && event.target.value.trim()) next.focus(), next.select();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const sent = new URLSearchParams(new FormData(form, event.submitter));
    fill();
    queue = queue.then(() => send(sent));
  });
}

document.querySelectorAll("form#bid").forEach(helpBidder);
document.querySelectorAll("form#clerk").forEach(helpClerk);
