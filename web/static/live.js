// Keeps the parts of templates/parts/live.html up to date. Without this file, pages reload.
"use strict";

const Live = (() => {
  const root = document.getElementById("live");
  const page = root?.dataset ?? {};
  const SILENCE = 12000, PATIENCE = 8000, POLL = 2000, MOST_TABS = 3;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

  // Patching. A node that stays is left in place, and so keeps its focus, selection and value.

  const keyOf = (node) => `${node.nodeName} ${node.getAttribute?.("id") ?? node.dataset?.key ?? ""}`;

  function patch(shown, latest) {
    if (typeof latest === "string") {
      latest = Object.assign(document.createElement("template"), { innerHTML: latest }).content;
    }
    const spare = new Map();
    for (const node of shown.childNodes) spare.set(keyOf(node), [...(spare.get(keyOf(node)) ?? []), node]);
    const pairs = [...latest.childNodes].map((node) => [spare.get(keyOf(node))?.shift(), node]);
    for (const node of [...spare.values()].flat()) node.remove();
    let place = shown.firstChild;
    for (const [kept, node] of pairs) {
      // Only the spaces between rows give way, so that a row with the focus is not moved.
      while (kept?.nodeType === Node.ELEMENT_NODE && place.nodeType === Node.TEXT_NODE) {
        const space = place;
        place = place.nextSibling;
        shown.append(space);
      }
      if (kept && kept === place) place = place.nextSibling;
      else shown.insertBefore(kept ?? node, place);
      if (kept) renew(kept, node);
    }
  }

  function renew(kept, node) {
    if (kept.isEqualNode(node)) return;
    if (kept.nodeType !== Node.ELEMENT_NODE) return void (kept.data = node.data);
    for (const name of new Set([...kept.getAttributeNames(), ...node.getAttributeNames()])) {
      const value = node.getAttribute(name);
      if (name === "open" || value === kept.getAttribute(name)) continue;
      if (value === null) kept.removeAttribute(name);
      else kept.setAttribute(name, value);
    }
    patch(kept, node);
  }

  // Speaking. What comes within a moment is said together, and bids as such are never read out.

  let unsaid = [];
  function say(text) {
    if (!root || unsaid.includes(text) || unsaid.push(text) > 1) return;
    setTimeout(() => {
      root.querySelector("[data-voice]").textContent = unsaid.slice(-3).join(" ");
      unsaid = [];
    }, 500);
  }

  let trouble;
  function show(kind) {
    if (kind === trouble) return;
    trouble = kind;
    for (const note of all("[data-trouble]")) note.hidden = note.dataset.trouble !== kind;
    say(root.querySelector(`[data-trouble=${kind}]`)?.textContent ?? "Connected again.");
  }

  // The countdown. Each reading of the server's clock arrives late, so the furthest on is the best.

  let ahead = Date.parse(page.now) - performance.now(), readings = [], leftBefore = 0;
  function setClock(now) {
    readings = [...readings.slice(-3), Date.parse(now) - performance.now()];
    ahead = Math.max(...readings);
  }

  function tick() {
    const two = (number) => String(Math.floor(number)).padStart(2, "0");
    for (const timer of all("[data-end]")) {
      const left = Math.max(0, Math.ceil((Date.parse(timer.dataset.end) - ahead - performance.now()) / 1000));
      const days = left >= 86400 ? `${Math.floor(left / 86400)} d ` : "";
      const minutes = left >= 3600 ? `${Math.floor(left / 3600) % 24}:${two((left / 60) % 60)}` : Math.floor(left / 60);
      const text = left ? `${days}${minutes}:${two(left % 60)}` : "Closing…";
      if (timer.textContent !== text) timer.textContent = text;
      timer.classList.toggle("soon", left <= 30);
      for (const mark of [45, 10]) if (left === mark && leftBefore > mark) say(`${mark} seconds left.`);
      leftBefore = left;
    }
  }

  // Events.

  let since = "", version = Number(page.version), pace = 1, paused;
  const handlers = {
    time(told) {
      setClock(told.now);
      pace = told.pace;
      show();
    },
    state({ parts, ...facts }, id) {
      const newest = () => document.querySelector("[data-news]")?.textContent;
      const known = newest();
      for (const part of all("[data-part]")) if (part.dataset.part in parts) patch(part, parts[part.dataset.part]);
      for (const bid of all(`[data-paddle="${page.own}"]`)) bid.classList.add("own");
      tick();
      if (newest() !== known) say(newest());
      else if (facts.paused !== (paused ?? facts.paused)) say(facts.paused ? "Bidding is paused." : "Bidding goes on.");
      if (facts.stage !== page.stage) moveOn(facts.stage);
      else if (facts.amendments > page.amendments) page.page ? offerReload() : location.reload();
      if (facts.version !== version && page.source) refetch();
      [since, version, paused] = [id, facts.version, facts.paused];
      document.dispatchEvent(new CustomEvent("lotwise:live", { detail: { ...facts, pace } }));
    },
  };

  const isOver = () => ["cleared", "cancelled"].includes(page.stage);
  const offerReload = () => (root.querySelector("[data-moved]").hidden = false);

  async function moveOn(stage) {
    page.stage = stage;
    if (isOver()) interrupt();
    say(document.querySelector("p.clock")?.textContent ?? "");
    if (!page.page) return;
    await sleep(Math.random() * (pace - 1) * 500); // Or every page would ask at the same moment.
    const fields = all("textarea, input:not([type=hidden], [type=checkbox], [type=radio])");
    if (fields.some((field) => field.value !== field.defaultValue)) offerReload();
    else location.replace(page.page);
  }

  let wanted = 0;
  async function refetch() {
    if (wanted++) return;
    while (wanted) {
      wanted = 1;
      try {
        const response = await fetch(page.source, { signal: AbortSignal.timeout(SILENCE) });
        if (response.status >= 429) throw new Error(response.statusText);
        const latest = new DOMParser().parseFromString(await response.text(), "text/html");
        for (const part of all("[data-refetch]")) {
          if (latest.getElementById(part.id)) patch(part, latest.getElementById(part.id));
        }
        tick();
      } catch {
        wanted++;
      }
      await sleep(1000);
      wanted--;
    }
  }

  // Connecting. A browser opens six connections to a host, so only the latest few tabs get a stream.

  const tabs = new BroadcastChannel("lotwise"), tab = Math.random(), newer = new Set();
  let interrupt = () => {};
  tabs.onmessage = ({ data }) => {
    if (data.left) newer.delete(data.tab);
    else if (newer.add(data.tab).size >= MOST_TABS) interrupt();
  };

  function comeForward() {
    if (document.hidden) return;
    if (newer.size >= MOST_TABS) interrupt();
    newer.clear();
    tabs.postMessage({ tab });
  }

  // It resolves when the stream has ended, and tells whether that ever spoke. A browser would give up
  // for good on a proxy's error page, and would wait for minutes on a dead line.
  function listen(isDoubtful) {
    return new Promise((resolve) => {
      const source = new EventSource(`${page.events}?since=${since}`);
      const meanwhile = isDoubtful && setInterval(poll, POLL);
      let spoke = false, watchdog = setTimeout(end, PATIENCE);
      function end() {
        clearTimeout(watchdog);
        clearInterval(meanwhile);
        source.close();
        resolve(spoke);
      }
      source.onerror = interrupt = end;
      for (const name in handlers) {
        source.addEventListener(name, (event) => {
          spoke = true;
          clearTimeout(watchdog);
          clearInterval(meanwhile);
          watchdog = setTimeout(end, SILENCE);
          handlers[name](JSON.parse(event.data), event.lastEventId);
        });
      }
    });
  }

  // Unlike a stream, this gets through a proxy that buffers, and tells a refusal from an outage.
  async function poll() {
    try {
      const asked = since, options = { redirect: "manual", signal: AbortSignal.timeout(PATIENCE) };
      const response = await fetch(`${page.events}?once=1&since=${since}`, options);
      if (!response.ok) return show([0, 401, 404].includes(response.status) ? "refused" : "lost");
      const events = (await response.text()).matchAll(/^event: (.*)\ndata: (.*)\n(?:id: (.*))?/gm);
      if (asked === since) for (const [, name, data, id] of events) handlers[name](JSON.parse(data), id);
    } catch {
      show("lost");
    }
  }

  async function follow() {
    for (let streamAfter = 0; !isOver(); ) {
      if (!trouble && newer.size < MOST_TABS && performance.now() >= streamAfter) {
        streamAfter = (await listen(streamAfter > 0)) ? 0 : performance.now() + 20000;
        await sleep(Math.random() * 500);
      } else {
        const wait = trouble === "refused" ? 5 * POLL : POLL;
        await new Promise((wake) => setTimeout((interrupt = wake), wait * (0.5 + Math.random() / 2)));
      }
      if (!isOver()) await poll();
      if (trouble === "lost") streamAfter = 0;
    }
  }

  if (root) {
    addEventListener("pagehide", () => (tabs.postMessage({ tab, left: true }), interrupt()));
    addEventListener("offline", () => interrupt());
    addEventListener("pageshow", comeForward);
    addEventListener("focus", comeForward);
    document.addEventListener("visibilitychange", comeForward);
    setInterval(tick, 200);
    follow();
  }
  return { patch, say };
})();
