// Advice is fetched after the page, which so stays quick. Without this script, its link opens it as a page.
"use strict";

(async () => {
  const holder = document.querySelector("[data-advice]");
  const link = holder?.querySelector("a");
  if (!link) return;
  holder.replaceChildren(Object.assign(document.createElement("p"), { className: "muted", textContent: holder.dataset.advice }));
  const response = await fetch(link.href, { headers: { "X-Requested-With": "fetch" } }).catch(() => null);
  if (response?.ok && !response.redirected) holder.innerHTML = await response.text();
  else holder.replaceChildren(link);
})();
