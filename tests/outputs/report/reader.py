"""A person with a report open in a browser."""

import base64
import csv
import gzip
import json
import re
from pathlib import Path

from scripts.browser import DRAWN


def embedded_data(report):
    """All that the file holds, unpacked, with each series' details beside its listed figures."""
    text = Path(report).read_text("utf-8")
    packed = json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', text, re.DOTALL)[1])
    data, *blocks = (
        json.loads(gzip.decompress(base64.b64decode(piece)))
        for piece in (packed["index"], *packed["blocks"])
    )
    details = [one for block in blocks for one in block]
    return {**data, "series": [a | b for a, b in zip(data["series"], details, strict=True)]}


class Reader:
    """Keeps a tab for each report, as starting the chart library costs more than most tests."""

    def __init__(self, context):
        self.context = context
        self.tabs = {}
        self.page = None
        self.problems = []

    def _new_tab(self):
        page = self.context.new_page()
        page.set_default_timeout(30_000)
        page.on("console", lambda message: self.problems.append(f"console: {message.text}"))
        page.on("pageerror", lambda error: self.problems.append(f"error: {error}"))
        page.on("dialog", lambda dialog: (self.problems.append("a dialog"), dialog.dismiss()))
        page.on("request", self._note_request)
        return page

    def _note_request(self, request):
        is_the_report = request.is_navigation_request() and request.url.startswith("file:")
        if not is_the_report and not request.url.startswith(("data:", "blob:")):
            self.problems.append(f"request: {request.url}")

    def open(self, report, address="#/", width=1280):
        """Shows the view afresh, whatever an earlier test did to it."""
        if report in self.tabs:
            self.page = self.tabs[report]
            self.page.bring_to_front()
            self.page.goto(f"{report.as_uri()}#/nowhere")
            self.arrive_at("This report has no such view")
        else:
            self.page = self.tabs[report] = self._new_tab()
        self.page.set_viewport_size({"width": width, "height": 900})
        self.page.goto(report.as_uri() + address)
        self.wait_until_drawn()
        return self.page

    def wait_until_drawn(self):
        self.page.wait_for_function(
            """view => document.querySelector(view)
                && decodeURI(location.hash.split("?")[0])
                    === decodeURI(document.getElementById("go-to").value)""",
            arg=DRAWN,
        )

    def unfold(self, *sections):
        for section in sections:
            self.page.locator(f"#{section} > details > summary").click()
            self.page.wait_for_function(
                """id => document.querySelector(`#${id} > details > div > *`)
                    && !document.querySelector(`#${id} .plot:not([hidden], :has(.main-svg))`)""",
                arg=section,
            )

    def names(self):
        return self.page.locator(".latest tbody a").all_text_contents()

    def arrive_at(self, heading):
        """Wait until the view with this heading is drawn."""
        self.page.wait_for_function(
            "([view, heading]) => document.querySelector(`${view} h1`)?.textContent === heading",
            arg=[DRAWN, heading],
        )

    def traces(self, figure):
        # As one text, since Playwright hands arrays over value by value.
        text = "id => JSON.stringify(document.querySelector(`#${id} .plot`).data)"
        return json.loads(self.page.evaluate(text, figure))

    def trace(self, figure, key):
        (found,) = (trace for trace in self.traces(figure) if trace["meta"].get("key") == key)
        return found

    def lines(self, figure):
        """For each line as Plotly holds it, its values by year, cohort or age."""
        return {
            trace["meta"]["key"]: {
                x: y for x, y in zip(trace["x"], trace["y"], strict=True) if x is not None
            }
            for trace in self.traces(figure)
            if "key" in trace["meta"]
        }

    def band(self, figure, key):
        """The lower and the upper edge."""
        (trace,) = (trace for trace in self.traces(figure) if trace["meta"].get("band") == key)
        outline = list(zip(trace["x"], trace["y"], strict=True))
        return dict(outline[len(outline) // 2 :]), dict(outline[: len(outline) // 2])

    def labels(self, figure):
        """With their lines joined, since where a label wraps depends on the machine's fonts."""
        return self.page.locator(f"#{figure} .annotation-text").evaluate_all(
            """labels => labels.map((label) =>
                [...label.querySelectorAll(".line")].map((line) => line.textContent).join(" ")
                    || label.textContent)"""
        )

    def text(self, selector):
        return self.page.locator(selector).inner_text().replace("\u00a0", " ")

    def save(self, figure, kind):
        self.page.wait_for_timeout(110)  # Chromium drops the eleventh download of a second
        with self.page.expect_download() as download:
            self.page.locator(f"#{figure} .actions").get_by_text(kind).click()
        return download.value

    def saved_rows(self, figure):
        with self.save(figure, "CSV").path().open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def misplaced_texts(self):
        """Chart texts that are cut off, and labels that lie on each other."""
        return self.page.evaluate(
            """() => [...document.querySelectorAll(".plot:not([hidden])")].flatMap((plot) => {
                const frame = plot.getBoundingClientRect();
                const texts = [...plot.querySelectorAll("text")].filter((text) => text.textContent)
                    .map((text) => [text.textContent, text.getBoundingClientRect()]);
                const isCut = (box) => box.left < frame.left - 1 || box.right > frame.right + 1
                    || box.top < frame.top - 1 || box.bottom > frame.bottom + 1;
                const touch = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
                    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
                const isCovered = (box) => texts.some(([, other]) => other !== box && touch(box, other));
                return texts
                    .filter(([, box]) => isCut(box) || isCovered(box))
                    .map(([text]) => `${plot.parentNode.id}: ${text}`);
            })"""
        )

    def is_wider_than_the_window(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
