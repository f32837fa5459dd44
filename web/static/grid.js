// Makes a supplier's grid behave like a spreadsheet. The page works without it, and the server
// reads and checks every figure either way.
"use strict";

const form = document.getElementById("grid");
const table = form.querySelector(".prices");
const rows = [...table.querySelectorAll("tr[data-units]")];
const search = document.getElementById("search");
const cellsOf = (row) => [...row.querySelectorAll("input")];
const shownRows = () => rows.filter((row) => !row.hidden);
const say = (text) => (document.getElementById("tally").textContent = text);
const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const edited = new Set();
let hasUnsaved = Boolean(document.querySelector("[data-discards]"));

// It is NaN unless the figures are plain, since only the server knows the other ways to write one.
function worth(row, which) {
  const [price, capacity = ""] = cellsOf(row).map((cell) => cell[which].trim());
  if (!price) return 0;
  if (!/^\d+(\.\d+)?$/.test(price) || !/^\d*$/.test(capacity)) return NaN;
  return price * Math.min(capacity || Infinity, row.dataset.units);
}

function tally(changed) {
  hasUnsaved = true;
  for (const row of changed) {
    edited.add(row);
    row.classList.add("edited");
  }
  let [total, quotes, withdrawn] = [Number(table.dataset.total), Number(table.dataset.quotes), 0];
  for (const row of edited) {
    const [now, before] = ["value", "defaultValue"].map((which) => Boolean(cellsOf(row)[0][which].trim()));
    total += worth(row, "value") - worth(row, "defaultValue");
    quotes += now - before;
    withdrawn += before && !now;
  }
  const { currency, decimals } = table.dataset;
  const style = { style: "currency", currency, minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const sum = Number.isNaN(total) ? "" : `, worth ${Math.max(total, 0).toLocaleString("en", style)} before discounts`;
  say(`${counted(quotes, "quote")}${sum}${withdrawn ? `, and ${withdrawn} withdrawn` : ""}, not saved yet`);
}

function move(event) {
  const cell = event.target;
  if (!cell.matches("input") || event.altKey || event.ctrlKey || event.metaKey || event.isComposing) return;
  const cells = cellsOf(cell.closest("tr"));
  const column = cells.indexOf(cell);
  const down = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  let next;
  if (down) {
    const inColumn = shownRows().map((row) => cellsOf(row)[column]).filter(Boolean);
    next = inColumn[inColumn.indexOf(cell) + down];
    event.preventDefault();
  } else if (!event.shiftKey && event.key === "ArrowRight" && cell.selectionStart === cell.value.length) {
    next = cells[column + 1];
  } else if (!event.shiftKey && event.key === "ArrowLeft" && cell.selectionEnd === 0) {
    next = cells[column - 1];
  }
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select();
}

function paste(event) {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!event.target.matches("input") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const block = text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
  const names = new Set(rows.map((row) => row.querySelector("a").textContent));
  const [first, shown] = [event.target.closest("tr"), shownRows()];
  const [top, left] = [shown.indexOf(first), cellsOf(first).indexOf(event.target)];
  const isNamed = ([name, price]) => price !== undefined && (names.has(name) || /^\p{L}.*\d/u.test(name));
  const hasNames = block.filter(isNamed).length > block.length / 2;
  const isWide = block.some((line) => line.length + left > table.querySelectorAll("thead .cell").length);
  if (hasNames || isWide) {
    // Names or further columns: the server matches them to the lots, and shows what would change.
    form.elements.pasted.value = text;
    return form.requestSubmit(form.querySelector("button[value=paste]"));
  }
  if (/^\D+$/.test(block[0][0]) && /price|rate|quote|capacity/i.test(block[0][0])) block.shift();
  if (top + block.length > shown.length) {
    const room = counted(shown.length - top, "row");
    return say(`Nothing was pasted: that has ${counted(block.length, "row")}, and there is room here for ${room}. Copy the lots' names too.`);
  }
  const filled = shown.slice(top, top + block.length);
  filled.forEach((row, n) => cellsOf(row).slice(left).forEach((cell, m) => (cell.value = block[n][m] ?? cell.value)));
  tally(filled.filter((row) => cellsOf(row).length));
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    row.about ??= [...row.querySelectorAll("th a, th small, .detail")].map((part) => `${part.dataset.label ?? ""} ${part.textContent}`).join(" ").toLowerCase();
    row.hidden = !words.every((word) => row.about.includes(word));
    if (row.nextElementSibling?.matches(".remarks")) row.nextElementSibling.hidden = row.hidden;
  }
  for (const body of table.tBodies) body.hidden = !body.querySelector("tr:not([hidden])");
  document.getElementById("found").textContent = `${counted(shownRows().length, "lot")} found.`;
}

table.addEventListener("keydown", move);
table.addEventListener("paste", paste);
form.addEventListener("input", ({ target }) => {
  if (table.contains(target)) tally([target.closest("tr")]);
  else if (target.closest(".extra")) tally([]);
  else if (target === search && "whole" in table.dataset) filter();
});
// The server keeps what a cell held when the page was made, so only the others need to travel.
form.addEventListener("formdata", ({ formData }) => {
  const unchanged = new Set(rows.flatMap(cellsOf).filter((cell) => cell.value === cell.defaultValue).map((cell) => cell.name));
  for (const name of unchanged) formData.delete(name);
});
form.addEventListener("submit", () => (hasUnsaved = false));
document.querySelector("[data-discards]")?.addEventListener("click", () => (hasUnsaved = false));
addEventListener("beforeunload", (event) => hasUnsaved && event.preventDefault());
document.querySelectorAll("[data-with-script]").forEach((hint) => (hint.hidden = false));
