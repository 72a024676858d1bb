"""A small map whose answers are known, and a browser."""

import geopandas
import numpy as np
import pytest
import shapely

from tests.report import browsing


@pytest.fixture(scope="session")
def town():
    """Eight by eight unit squares; square 8·y + x has its corner at (x, y).

    Each has 10,000 people and 18 to 22 cases, but the nine at the origin have 60 and the last 2.
    """
    y, x = np.divmod(np.arange(64), 8)
    cases = np.where((x < 3) & (y < 3), 60, 18 + (x + 2 * y) % 5)
    cases[-1] = 2
    table = {"name": [f"Ward {k}" for k in range(64)], "cases": cases, "people": 10_000}
    frame = geopandas.GeoDataFrame(table, geometry=shapely.box(x, y, x + 1, y + 1), crs=3857)
    return frame.set_axis([f"{k:03}" for k in range(64)]).rename_axis("code")


@pytest.fixture(scope="module")
def browser():
    if browsing.chromium() is None:
        pytest.skip("not run: needs Chromium")
    with browsing.launched() as launched:
        yield launched


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page. The test fails if the page says anything, or asks for anything."""
    context, heard = browser.new_context(viewport=browsing.WIDE), []
    context.set_default_timeout(20_000)
    file = tmp_path / "page.html"
    context.on("request", lambda r: r.url == file.as_uri() or heard.append(r.url))
    context.on("console", lambda message: heard.append(message.text))
    context.on("weberror", lambda error: heard.append(str(error.error)))
    context.on("dialog", lambda dialog: (heard.append(dialog.message), dialog.dismiss()))
    context.set_offline(True)

    def open_page(html, viewport=browsing.WIDE, framed=False):
        file.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.set_viewport_size(viewport)
        page.goto(file.as_uri()) if framed else browsing.load(page, file)
        return page

    yield open_page
    context.close()
    assert [said for said in heard if not said.startswith(("data:", "blob:"))] == []
