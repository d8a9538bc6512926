"""The report's size, its cost against a load of the same data, and how soon its views are drawn.

python -m benchmarks.report [HFD_FOLDER | NUMBER_OF_AREAS]

Areas are simulated for ten years, as the parts of one country.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow.csv
from playwright.sync_api import Browser

from scripts.browser import DRAWN, chromium
from tempo_sql.simulation.districts import TRUTHS, District, simulate_districts

CHECKOUT = Path(__file__).resolve().parents[1]
ALL_COUNTRIES = CHECKOUT.parent / "shared" / "data" / "hfd" / "all-2025"
ROUNDS = 5

# Notes, by the page's own clock, the end of the first frame in which an element is there.
_STOPWATCH = """
new MutationObserver((_, observer) => {
    if (!document.querySelector("SELECTOR")) return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => (window.drawnAt = performance.now())));
}).observe(document, { subtree: true, childList: true, attributeFilter: ["aria-busy"] });
"""


def seconds_to_run(*arguments: object) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "tempo_sql", *map(str, arguments)]
    subprocess.run(command, cwd=CHECKOUT, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def seconds_to_draw(browser: Browser, address: str, selector: str) -> float:
    """From the start of navigation, in a new context that has nothing cached."""
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        page = context.new_page()
        page.add_init_script(_STOPWATCH.replace("SELECTOR", selector))
        page.goto(address)
        return page.wait_for_function("() => window.drawnAt").json_value() / 1000


def write_areas(count: int, file: Path) -> None:
    random = np.random.default_rng(1)
    areas = {
        f"Area {n}": District(10 + random.lognormal(5.3, 1), level=random.lognormal(0, 0.1))
        for n in range(count)
    }
    table = simulate_districts(areas, range(2015, 2025), seed=1)
    pyarrow.csv.write_csv(table.drop_columns(TRUTHS), file)


def main() -> None:
    given = sys.argv[1] if len(sys.argv) > 1 else str(ALL_COUNTRIES)
    with tempfile.TemporaryDirectory() as folder:
        report, data, options = Path(folder) / "report.html", Path(given).resolve(), []
        if given.isdecimal():
            data = Path(folder) / f"{given}_areas.csv"
            options = ["--source", "areas", "--parent", "Country"]
            write_areas(int(given), data)
        loads, writes = [], []
        for turn in range(ROUNDS):
            warehouse = Path(folder) / str(turn)
            loads.append(seconds_to_run("load", data, *options, "--warehouse", warehouse))
            writes.append(seconds_to_run("report", "--output", report, "--warehouse", warehouse))
        load, write = statistics.median(loads), statistics.median(writes)
        print(f"Medians of {ROUNDS} rounds on {data.name}")
        print(f"size            {report.stat().st_size / 1e6:.1f} MB")
        print(f"load            {load:.2f} s")
        print(f"report          {write:.2f} s, {write / load:.2f} of a load")
        with chromium() as browser:
            page = browser.new_page()
            page.goto(report.as_uri())
            series = page.locator(".latest a").first.get_attribute("href")
            page.close()
            for name, view, selector in (
                ("overview, text", "#/", ".latest"),
                ("overview, chart", "#/", DRAWN),
                ("a series", series, DRAWN),
            ):
                address = report.as_uri() + view
                times = [seconds_to_draw(browser, address, selector) for _ in range(ROUNDS)]
                print(f"{name:<15} {statistics.median(times):.2f} s from opening")


if __name__ == "__main__":
    main()
