"""The pages as a user meets them, in headless Chromium."""

import csv
import io

import geopandas
import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import arealstats as ar
from tests.report import browsing

pytestmark = pytest.mark.xdist_group("browser")

HOT = [0, 1, 2, 8, 9, 10, 16, 17, 18]
HOSTILE = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(2)>",
    "<!--<script>",
    '=HYPERLINK("x","y"), \'z\'',
    "@row{safe} $x $color $& ${alert(3)} `\\`",
    "$$\\alpha$$ \u2028 São\nJoão &amp;",
    "-2+3",
]


@pytest.fixture(scope="module")
def report(town):
    listw = ar.nb2listw(ar.poly2nb(town))
    return ar.html_report(town, town.cases, town.people, listw, names=town.name, per=10_000)


def spot(page, figure, x, y):
    """Where a point of a figure is on the screen. The map's x and y run to 1 across the whole."""
    page.locator(f"#{figure}").scroll_into_view_if_needed()
    return page.evaluate(
        """([name, x, y]) => {
          const view = Bokeh.index.roots.find((view) => view.model.name === name);
          const { left, top } = view.canvas_view.el.getBoundingClientRect();
          const unit = name === "map" ? 2 ** 22 : 1;
          const { x_scale, y_scale } = view.frame;
          return [left + x_scale.compute(unit * x), top + y_scale.compute(unit * y)];
        }""",
        [figure, x, y],
    )


def ward(page, k):
    return spot(page, "map", (k % 8 + 0.5) / 8, (k // 8 + 0.5) / 8)


def tooltip(page, place):
    """Hover, and return the tooltip's lines."""
    page.mouse.move(place[0] + 1, place[1])
    page.mouse.move(*place)
    browsing.settle(page)
    labels, values = (
        page.locator(f".bk-tooltip-row-{part}:visible").all_text_contents()
        for part in ("label", "value")
    )
    lines = zip(labels, values, strict=True)
    return {label.removesuffix(": "): value.removesuffix(" ") for label, value in lines}


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()
    browsing.settle(page)


def selected(page, glyph="map shapes"):
    return sorted(
        page.evaluate(
            """(name) => {
              const { data, selected } = Bokeh.documents[0].get_model_by_name(name).data_source;
              return Array.from(selected.indices, (i) => data.row[i]);
            }""",
            glyph,
        )
    )


def colours(page, places):
    """The red, green and blue that the screen shows at some places."""
    page.mouse.move(0, 0)
    browsing.settle(page)
    screen = imread(io.BytesIO(page.screenshot()))
    return np.array([screen[int(y), int(x), :3] for x, y in places])


def listed(page):
    return page.locator("#areas tbody td:nth-child(2)").all_text_contents()


def saved(page):
    with page.expect_download() as download:
        page.click("#save")
    with open(download.value.path(), encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_hover_names_an_area_in_every_figure_and_the_map_zooms(visit, report):
    page = visit(report)
    told = tooltip(page, ward(page, 9))
    wanted = {"name": "Ward 9", "id": "009", "cases": "60", "population": "10,000"}
    wanted |= {"rate per 10,000": "60", "Poisson p": "< 0.0001", "scan cluster": "1"}
    assert told.items() >= wanted.items()
    assert tooltip(page, spot(page, "funnel", 10_000, 2))["name"] == "Ward 63"
    assert tooltip(page, spot(page, "moran", 60, 60))["local test"] == "hot spot"

    def side():
        (x0, y0), (x1, y1) = ward(page, 27), ward(page, 36)
        assert x1 - x0 == pytest.approx(y0 - y1, rel=0.01)  # squares stay square
        return x1 - x0

    before = side()
    page.mouse.move(*ward(page, 27))
    page.mouse.wheel(0, -300)
    page.wait_for_timeout(200)
    assert side() > 1.2 * before
    assert tooltip(page, ward(page, 28))["name"] == "Ward 28"


def test_a_selection_anywhere_lights_up_everywhere(visit, report):
    page = visit(report)
    places = [ward(page, 9), ward(page, 63)]
    warm, cool = colours(page, places)
    assert warm[0] > warm[2] + 0.3 and cool[2] > cool[0] + 0.3

    drag(page, spot(page, "moran", 50, 62), spot(page, "moran", 62, 22))
    assert selected(page) == selected(page, "funnel dots") == HOT
    assert sorted(listed(page)[:9]) == sorted(f"Ward {k}" for k in HOT)
    assert page.locator("#areas input:checked").count() == 9
    kept, faded = colours(page, [ward(page, 9), ward(page, 63)])
    assert kept == pytest.approx(warm) and faded.sum() > cool.sum() + 0.8

    drag(page, spot(page, "funnel", 9000, 8), spot(page, "funnel", 11_000, 0))
    assert selected(page) == selected(page, "moran dots") == [63]

    page.mouse.click(*ward(page, 30))
    page.wait_for_selector("#areas tr.selected:has-text('Ward 30')")
    assert selected(page, "moran dots") == [30]
    page.keyboard.down("Shift")
    drag(page, spot(page, "funnel", 9000, 8), spot(page, "funnel", 11_000, 0))
    page.keyboard.up("Shift")
    assert selected(page) == [30, 63]

    page.click("#areas td:text-is('Ward 17')")
    page.get_by_label("Select Ward 2", exact=True).check()
    assert selected(page) == selected(page, "funnel dots") == [2, 17]
    page.click("#clear")
    assert selected(page) == []

    page.click(".findings li:has-text('Cluster 1') button")
    assert selected(page) == HOT
    assert page.inner_text("[aria-pressed=true]") == "Scan clusters"
    assert "1: RR 3.0" in page.inner_text("[data-legend]:visible")


def test_the_table_sorts_searches_and_saves(visit, report, town):
    page = visit(report)
    everything = {row["id"]: row for row in saved(page)}
    assert [int(everything[code]["cases"]) for code in town.index] == town.cases.tolist()
    # Garwood's limits for 2 events, as tables give them.
    limits = [float(everything["063"][end]) for end in ("95% from", "95% to")]
    assert limits == pytest.approx([0.2422, 7.2247], abs=5e-5)

    for _ in range(2):
        page.click("#areas th >> text=cases")
    assert listed(page)[0] == "Ward 63"
    page.click("#areas th >> text=name")
    page.click("#next")
    assert listed(page) == [f"Ward {k}" for k in range(12, 24)]

    page.fill("#search", "wárd 6")
    found = [6, 60, 61, 62, 63]
    assert listed(page) == [row["name"] for row in saved(page)] == [f"Ward {k}" for k in found]
    page.click("#select-found")
    assert selected(page) == found
    page.fill("#search", "nowhere")
    assert (listed(page), page.inner_text("#range")) == ([], "No area matches")


def test_hostile_names_stay_text(visit, town):
    names = [*HOSTILE, *town.name[len(HOSTILE) :]]
    label, listw = f"$$x$$ {HOSTILE[1]}", ar.nb2listw(ar.poly2nb(town))
    variable = town.cases.rename(label)
    page = visit(ar.html_report(town, listw=listw, var=variable, names=names, title=HOSTILE[0]))
    assert page.title() == page.inner_text("h1") == HOSTILE[0]
    assert HOSTILE[1] in page.text_content(".findings")
    for k, name in enumerate(HOSTILE):
        told = tooltip(page, ward(page, k))
        assert (told["name"], told[label]) == (name, str(town.cases.iloc[k]))
    page.click("#areas th >> text=/^id/")
    assert listed(page)[: len(HOSTILE)] == HOSTILE
    assert page.locator("img:not([src^='data:'])").count() == 0
    inert = [f"'{name}" if name[0] in "=@-" else name for name in HOSTILE]
    assert [row["name"] for row in saved(page)][: len(HOSTILE)] == inert


def test_a_phone_gets_the_board_and_paper_the_still_figures(visit, report):
    page = visit(report, browsing.NARROW)
    assert page.evaluate("document.documentElement.scrollWidth") <= browsing.NARROW["width"]
    assert tooltip(page, ward(page, 36))["name"] == "Ward 36"
    assert page.locator("img:visible").count() == 3
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details[open]").count() == page.locator("details").count() > 0
    assert (page.locator("img:visible").count(), page.is_visible("#board")) == (10, False)


def test_holes_and_parts_belong_to_their_own_areas(visit):
    enclave, isle = shapely.box(1, 1, 2, 2), shapely.box(4, 3, 5, 4)
    shapes = [
        shapely.box(0, 0, 3, 3).difference(enclave),
        enclave,
        shapely.MultiPolygon([shapely.box(3, 0, 5, 2), isle]),
    ]
    areas = geopandas.GeoSeries(shapes, ["ring", "enclave", "pair"])
    page = visit(ar.poly2nb(areas).explore(areas).html)
    points = [(0.5, 0.5), (1.5, 1.5), (4, 1), (4.5, 3.5), (4.5, 2.5)]
    found = [tooltip(page, spot(page, "map", x / 5, y / 5)).get("id") for x, y in points]
    assert found == ["ring", "enclave", "pair", "pair", None]


def test_a_crowded_map_is_dots_until_one_zooms_in(visit):
    y, x = np.divmod(np.arange(110 * 110), 110)
    cells = geopandas.GeoSeries(shapely.box(x, y, x + 1, y + 1))
    page = visit(ar.eb_est(x + y, np.full(len(x), 1000)).explore(cells).html)
    assert page.is_visible("#dotted")
    page.fill("#search", "12099")
    page.click("#areas tbody tr")
    assert selected(page, "map dots") == [12099]
    page.click("#zoom")
    page.wait_for_selector("#dotted", state="hidden")
    assert selected(page) == [12099]
    told = tooltip(page, spot(page, "map", 109.2 / 110, 109.2 / 110))
    assert (told["id"], told["cases"]) == ("12099", "218")


def test_two_results_share_a_notebook(visit, town):
    points = town.centroid.get_coordinates()
    lisa = ar.localmoran(town.cases, ar.nb2listw(ar.poly2nb(town)))
    scan = ar.scan_test(points, town.cases, town.people, seed=1)
    shown = [lisa.explore(town.iloc[::-1], names="name"), scan.explore(names=town.name)]
    page = visit("".join(item._repr_html_() for item in shown), framed=True)
    first, second = page.frames[1:]
    for frame in (first, second):
        frame.wait_for_selector("#board[aria-busy=false]")
    first.click("#areas td:text-is('Ward 9')")
    assert (selected(first, "moran dots"), selected(second, "map dots")) == ([9], [])
    assert second.inner_text("#areas tbody tr").split()[:5] == ["Ward", "0", "000", "1", "540"]
    swatch = second.locator(".legend i").first.evaluate("(key) => key.getAttribute('style')")
    red, _, blue = to_rgb(swatch.split()[-1])
    assert red > blue
