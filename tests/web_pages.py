"""A report in a browser, and as text."""

import html
import re
from contextlib import contextmanager

# The labels of each figure that overlap another, or that stick out of it.
OVERLAPS = """[...document.querySelectorAll("svg")].flatMap((svg) => {
  const texts = [...svg.querySelectorAll("text")];
  const labels = texts.map((text) => [text.textContent, text.getBoundingClientRect()]);
  const shared = (a, b) => Math.min(Math.min(a.right, b.right) - Math.max(a.left, b.left),
                                    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
  const frame = svg.getBoundingClientRect();
  return labels.filter(([, a], i) => a.left < frame.left - 1 || a.right > frame.right + 1
    || labels.some(([, b], j) => j < i && shared(a, b) > 2.5)).map(([text]) => text);
})"""


@contextmanager
def opened(browser, path, ready="#model[data-drawn]"):
    """The page, which may fetch nothing, log no error and raise no dialog."""
    context = browser.new_context(offline=True, viewport={"width": 1000, "height": 700})
    page = context.new_page()
    faults = []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on(
        "request",
        lambda sent: (
            sent.url.startswith((path.as_uri(), "data:", "blob:")) or faults.append(sent.url)
        ),
    )
    page.goto(path.as_uri())
    page.wait_for_selector(ready, timeout=120_000)
    yield page
    assert not faults
    context.close()


def after(page, action):
    """Both canvases, once they have been drawn again."""
    count = page.get_attribute("#model", "data-drawn")
    action()
    page.wait_for_selector(f"#model:not([data-drawn='{count}'])")
    return [canvas.screenshot() for canvas in page.locator("canvas").all()]


def text_of(path):
    page = re.sub(r"<(script|style).*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())
