// Conveniences only: every form works without them.

// A table that scrolls sideways must be reachable by keyboard.
for (const box of document.querySelectorAll(".scroll")) {
  new ResizeObserver(() => {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  }).observe(box);
}

// After a refused form, start at the first field that needs mending.
document.querySelector("[aria-invalid=true]")?.focus();

// A link or token that is shown once is there to be copied whole.
for (const field of document.querySelectorAll("input[readonly]")) {
  field.addEventListener("focus", () => field.select());
}

// A double click posts once. The server guards against it too, but could only answer with a refusal.
document.addEventListener("submit", (event) => {
  const button = event.submitter;
  if (!button?.hasAttribute("data-once")) return;
  if (button.ariaDisabled === "true") event.preventDefault();
  button.ariaDisabled = "true";
});
window.addEventListener("pageshow", () => {
  for (const button of document.querySelectorAll("[data-once]")) button.ariaDisabled = null;
});

// The box at the head of a column of ticks sets them all.
for (const all of document.querySelectorAll("[data-ticks]")) {
  all.hidden = false;
  all.addEventListener("change", () => {
    for (const tick of document.getElementsByName(all.dataset.ticks)) tick.checked = all.checked;
  });
}

// A link to a page that may take some seconds shows that it is being made.
for (const link of document.querySelectorAll("a[data-busy]")) {
  const bar = Object.assign(document.createElement("progress"), { ariaLabel: link.dataset.busy });
  link.addEventListener("click", (event) => event.ctrlKey || event.metaKey || link.parentElement.append(bar));
  window.addEventListener("pageshow", () => bar.remove());
}
