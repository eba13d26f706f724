"""Time how long the page takes to redraw after a change of code, in headless Chromium.

Run it as `python benchmarks/page.py` with the package's extra `explore` and playwright installed.
"""

import os
import shutil
import subprocess
import sys
import time

from playwright.sync_api import sync_playwright

from rsbounds import Code, bound

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
DRAWN = """code => !document.querySelector("body.stale") &&
    [...document.images].every(image => image.complete && image.alt.startsWith(code))"""


def redraw(browser) -> float:
    """Return the seconds for one redraw, on a new server that cannot have cached the result."""
    command = [sys.executable, "-m", "rsbounds", "explore", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        page = browser.new_page(viewport={"width": 1440, "height": 1000}, bypass_csp=True)
        page.route("**/view*", lambda route: route.abort(), times=1)  # the page's first code
        page.goto(server.stdout.readline().split()[-1])
        page.wait_for_selector("#problem .error")
        page.select_option("[name=code]", "dvb")
        page.wait_for_function(DRAWN, arg="RS(204,188)")
        start = time.perf_counter()
        page.select_option("[name=code]", "g709")
        page.wait_for_function(DRAWN, arg="RS(255,239)")
        seconds = time.perf_counter() - start
        server.terminate()
    return seconds


def numbers_alone() -> float:
    start = time.perf_counter()
    for options in ({}, {"target_fer": 1e-12}):
        bound(Code(255, 239), ["bm", "bgmd"], **options)
    return time.perf_counter() - start


def main() -> None:
    with sync_playwright() as playwright:
        found = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=found, args=OFFLINE)
        times = sorted(redraw(browser) for _ in range(5))
    alone = min(numbers_alone() for _ in range(3))
    print(f"RS(255,239): median {times[2]:.2f} s, from {times[0]:.2f} to {times[-1]:.2f} s")
    print(f"its numbers alone: {alone:.2f} s; the page takes {times[2] / alone:.1f} times that")


if __name__ == "__main__":
    main()
