// Conveniences only: every page works without this file.
"use strict";

async function partOf(response, id) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return page.getElementById(id);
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
    const latest = await partOf(response, shown.id);
    if (!latest && response.status < 429) return location.reload();
    if (latest && latest.innerHTML !== shown.innerHTML) shown.replaceChildren(...latest.childNodes);
  } catch {
    // The server may be restarting; the clearing carries on when it is back.
  }
  setTimeout(followProgress, 1000, shown);
}

function searchAsYouType(search) {
  const sent = () => `${new URLSearchParams(new FormData(search.form))}`;
  const ticks = () => `${new FormData(search.form).getAll("lot")}|${search.value}`;
  let timer;
  async function refresh() {
    const asked = ticks();
    const body = new URLSearchParams(`${sent()}&action=search`);
    const response = await fetch(search.form.getAttribute("action"), { method: "POST", body });
    const picker = await partOf(response, "picker");
    // An answer that typing or ticking has overtaken would undo that.
    if (asked !== ticks()) return refresh();
    if (picker) document.getElementById("picker").replaceWith(picker);
  }
  search.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, 300);
  });
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter") event.preventDefault();
  });
}

document.querySelectorAll("[data-copy]").forEach(offerCopying);
document.querySelectorAll("#progress, #waiting").forEach((shown) => setTimeout(followProgress, 500, shown));
document.querySelectorAll("[data-print]").forEach((button) => {
  button.hidden = false;
  button.addEventListener("click", () => print());
});
document.querySelectorAll("#search").forEach(searchAsYouType);
document.querySelectorAll("[data-local-time-zone]").forEach((field) => {
  field.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
});
