// Conveniences only: every page works without this file.
"use strict";

async function pageOf(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function offerCopying(button) {
  const field = document.getElementById(button.dataset.copy);
  button.hidden = false;
  button.addEventListener("click", async () => {
    field.select();
    // The clipboard API exists only on HTTPS and localhost.
    await (navigator.clipboard?.writeText(field.value) ?? document.execCommand("copy"));
    button.textContent = "Copied";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  });
}

async function followProgress(shown) {
  try {
    const response = await fetch(location.href);
    const latest = (await pageOf(response)).getElementById(shown.id);
    if (!latest && response.status < 429) return location.reload();
    if (latest && latest.innerHTML !== shown.innerHTML) shown.replaceChildren(...latest.childNodes);
  } catch {
    // The server may be restarting; the clearing carries on when it is back.
  }
  setTimeout(followProgress, 1000, shown);
}

function renew(shown, latest) {
  if (!latest || latest.innerHTML === shown.innerHTML) return;
  const focused = shown.contains(document.activeElement) && document.activeElement.id;
  shown.replaceChildren(...latest.childNodes);
  if (focused) document.getElementById(focused)?.focus();
}

// The server searches, and works out every amount, just as it does for the form's buttons.
function followBidding(form) {
  const field = (name) => form.elements.namedItem(name);
  const sent = () => `${new URLSearchParams(new FormData(form))}&action=search`;
  const isSearching = () => (field("search")?.value ?? "") !== field("searched").value;
  const liveParts = (page) => [...page.querySelectorAll("[data-live]")];
  const hasPreview = () =>
    field("kind").value !== "together" || form.matches(".with-units") || form.querySelector(".proposal :is(h3, p)");
  let timer;
  async function refresh() {
    if (!isSearching() && !hasPreview()) return;
    const asked = sent();
    const response = await fetch(form.getAttribute("action"), { method: "POST", body: new URLSearchParams(asked) });
    const page = await pageOf(response);
    // An answer that typing or ticking has overtaken would undo that.
    if (asked !== sent()) return soon();
    if (isSearching()) renew(document.getElementById("picker"), page.getElementById("picker"));
    const latest = new Map(liveParts(page).map((part) => [part.dataset.live, part]));
    for (const part of liveParts(document)) renew(part, latest.get(part.dataset.live));
  }
  function soon() {
    clearTimeout(timer);
    timer = setTimeout(() => refresh().catch(() => {}), 300);
  }
  document.addEventListener("input", (event) => event.target.form === form && soon());
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.target.form !== form) return;
    if (["search", "amount"].includes(event.target.name)) event.preventDefault();
    if (event.target.name === "amount") form.requestSubmit(document.getElementById("revise"));
  });
}

document.querySelectorAll("[data-copy]").forEach(offerCopying);
document.querySelectorAll("#progress, #waiting").forEach((shown) => setTimeout(followProgress, 500, shown));
document.querySelectorAll("[data-print]").forEach((button) => {
  button.hidden = false;
  button.addEventListener("click", () => print());
});
document.querySelectorAll("form#add").forEach((form) => form.querySelector("#picker") && followBidding(form));
document.querySelectorAll("[data-local-time-zone]").forEach((field) => {
  field.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
});
