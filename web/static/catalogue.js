// A convenience only: it says that files are too large before they are sent, and not after.
"use strict";

function refusal(field) {
  const files = [...field.files];
  const { most, each, together } = field.dataset;
  const large = files.find((file) => file.size > each);
  if (large) return `${large.name} is larger than ${each / 1e6} MB.`;
  if (files.length > most) return `Choose at most ${most} files at once.`;
  const size = files.reduce((sum, file) => sum + file.size, 0);
  return size > together ? `Together these are larger than ${together / 1e6} MB. Send them in parts.` : "";
}

for (const field of document.querySelectorAll("[data-together]")) {
  field.addEventListener("change", () => {
    field.setCustomValidity(refusal(field));
    field.reportValidity();
  });
}
