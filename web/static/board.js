// The board on a projector, where nobody scrolls.
"use strict";

const fullScreen = document.getElementById("full-screen");
fullScreen.hidden = !document.fullscreenEnabled;
fullScreen.addEventListener("click", () => document.documentElement.requestFullscreen());

// Leading bids that do not fit lie in further columns, which take turns unless someone is reading.
setInterval(() => {
  const list = document.querySelector(".leaders:not(:hover, :focus) ul");
  if (!list) return;
  const next = list.scrollLeft + list.clientWidth;
  list.scrollLeft = next + list.clientWidth / 4 < list.scrollWidth ? next : 0;
}, 6000);
