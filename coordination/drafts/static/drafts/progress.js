// Follows a background check, and loads the page again when it ends or fails.
const bar = document.getElementById("progress");

async function follow() {
  try {
    const response = await fetch(bar.dataset.url, { redirect: "manual" });
    const { done, error } = response.ok ? await response.json() : {};
    if (response.status < 500 && (done === undefined || error !== bar.dataset.error)) return location.reload();
    if (response.ok) bar.value = document.getElementById("done").textContent = done;
  } catch {
    // The server is restarting, and the check will go on afterwards.
  }
  setTimeout(follow, 1000);
}

setTimeout(follow, 1000);
