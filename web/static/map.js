// A convenience only: a click anywhere in a lot ticks it, and not just one on its label.
"use strict";

document.addEventListener("click", (event) => {
  if (event.target.matches(".map .place > use")) event.target.parentNode.querySelector("input")?.click();
});
