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
