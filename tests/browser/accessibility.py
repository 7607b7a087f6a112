"""What keeps a person from using the page that a browser shows."""

from axe_playwright_python.sync_playwright import Axe

NARROW = {"width": 375, "height": 800}

# Keeps the controls that Tab has yet to reach, and those that showed no outline when it did.
WATCH_FOCUS = """() => {
  const controls = document.querySelectorAll(
    "a[href], button, input, select, textarea, summary, [tabindex='0']"
  );
  window.unreached = new Set([...controls].filter((each) => each.checkVisibility() && !each.disabled));
  window.unmarked = new Set();
  document.activeElement.blur();
  document.addEventListener("focusin", ({ target }) => {
    // Tab stops once in a group of radio buttons, and the arrow keys reach the rest.
    const group = target.type === "radio" ? document.getElementsByName(target.name) : [target];
    for (const each of group) unreached.delete(each);
    const { outlineStyle, outlineWidth } = getComputedStyle(target);
    if (outlineStyle === "none" || parseFloat(outlineWidth) < 2 || target.getBoundingClientRect().width < 2) {
      unmarked.add(target);
    }
  });
}"""
OPENING_TAGS = "(name) => [...window[name]].map((each) => each.cloneNode().outerHTML.slice(0, 120))"
OVERHANG = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def faults(page):
    """The page must have been opened in a NARROW window."""
    page.wait_for_load_state("networkidle" if page.locator(".map").count() else "load")
    page.locator(".map[aria-busy=true]").wait_for(state="detached")
    page.evaluate("document.querySelectorAll('details').forEach((each) => each.open = true)")
    found = [
        f"axe, {violation['id']}: {node['html'][:120]}"
        for violation in Axe().run(page).response["violations"]
        for node in violation["nodes"]
    ]
    if (overhang := page.evaluate(OVERHANG)) > 0:
        found.append(f"scrolls sideways by {overhang} px")
    return found + _keyboard_faults(page)


def _keyboard_faults(page):
    page.evaluate(WATCH_FOCUS)
    presses = 5 * page.evaluate("unreached.size")  # a date has a stop for each of its parts
    while presses > 0 and (left := page.evaluate("unreached.size")):
        for _ in range(left):
            page.keyboard.press("Tab")
        presses -= left
    return [
        *(f"Tab does not reach {tag}" for tag in page.evaluate(OPENING_TAGS, "unreached")),
        *(f"no visible focus on {tag}" for tag in page.evaluate(OPENING_TAGS, "unmarked")),
    ]
