"""Driving a page in headless Chromium, for the tests and the benchmark."""

import os
import shutil
from contextlib import contextmanager

WIDE, NARROW = {"width": 1280, "height": 1100}, {"width": 375, "height": 800}
_QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def chromium():
    """The browser that AREALSTATS_CHROMIUM names, or one on the PATH; None if there is none."""
    names = (os.environ.get("AREALSTATS_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def launched():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


def settle(page):
    """Wait until Bokeh has drawn whatever has changed.

    Playwright puts no time limit on a script, so this sets its own. The test's assertions follow.
    """
    page.evaluate(
        """async () => {
          const drawn = async () => {
            await Promise.all(Bokeh.index.roots.map((view) => view.ready));
            for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
          };
          await Promise.race([drawn(), new Promise((resolve) => setTimeout(resolve, 60000))]);
        }"""
    )


def load(page, file):
    page.goto(file.as_uri())
    page.wait_for_selector("#board[aria-busy=false]")
    settle(page)
