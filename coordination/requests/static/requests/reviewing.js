// Follows a review that is worked out in the background, and loads the page again when it ends or fails.
const bar = document.getElementById("progress");

async function follow() {
  try {
    const response = await fetch(bar.dataset.url, { redirect: "manual" });
    if (response.status < 500) {
      const { done, total, failed } = response.ok ? await response.json() : {};
      if (done === total || Boolean(failed) !== "failed" in bar.dataset) return location.reload();
      bar.value = done;
    }
  } catch {
    // The server is restarting, and the work will go on afterwards.
  }
  setTimeout(follow, 1000);
}

if (bar) setTimeout(follow, 1000);
