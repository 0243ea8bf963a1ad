"""The time slider, its gaps, and trails."""

import math

import pytest
from harness import SECOND, wait_until
from pytest import approx

START = 1_700_000_000 * SECOND + 1  # A double cannot hold it.
TRANSLATION = "#translation .numbers span"
ENTER = "\ue007"


def drive(rpc, tenths):
    """The cart is at x = 1 after one second, and so on."""
    rpc.call("publish", [{"frame": "cart", "parent": "map", "stamp": START + i * SECOND // 10,
                          "translation": [i / 10, 0, 0]} for i in tenths])


def cart(page):
    return page.scene("scene.bodies.get('cart')?.origin[0]")


def gap_pixels(page):
    """Where the slider is amber, from 0 at its start to 1 at its end."""
    return page.run("""
        const canvas = document.querySelector("#track"), {width, height} = canvas;
        const {data} = canvas.getContext("2d").getImageData(7, height / 2, width - 14, 1);
        const xs = [...Array(width - 14).keys()].filter(x => data[4 * x] > data[4 * x + 2] + 80);
        return xs.map(x => x / (width - 14));""")


@pytest.fixture
def track(rpc):
    """8 s of driving, with a gap from 2 s to 4 s."""
    drive(rpc, [*range(21), *range(40, 81)])


def test_it_pauses_scrubs_replays_and_returns_to_live(page, viewer, rpc, track):
    page.open(viewer.url, source="cart")
    page.expect("#length", "8.0 s")
    page.find("#play").click()
    page.expect("#status", "In the past · 2 frames")
    drive(rpc, range(81, 101))
    page.expect("#length", "10 s")
    assert (cart(page), page.texts(TRANSLATION)[0]) == (8, "8.0000")

    page.slide("#slider", 1250)
    page.expect(TRANSLATION, "6.2500", "0.0000", "0.0000")
    wait_until(lambda: page.browser.current_url.endswith("time=1700000006.250000001"),
               "the address")
    page.browser.refresh()
    wait_until(lambda: cart(page) == approx(6.25), "the same instant")

    page.run("document.querySelector('#speed').value = '0.1'")
    page.find("#play").click()
    wait_until(lambda: 6.25 < cart(page) < 10, "the replay")
    page.run("document.querySelector('#speed').value = '20'")
    page.expect("#status", "Live · 2 frames")
    page.find("#instant").send_keys("1700000001.5", ENTER)
    page.expect(TRANSLATION, "1.5000", "0.0000", "0.0000")
    page.find("#live").click()
    page.expect(TRANSLATION, "10.0000", "0.0000", "0.0000")
    wait_until(lambda: "time=" not in page.browser.current_url, "the address")


def test_a_gap_shows_on_the_slider_and_in_the_view(page, viewer, track):
    page.open(viewer.url, source="cart", time="1700000003")
    page.expect_part("#caveat", "gap")
    page.expect_part("#caption", "1 frame drawn across a gap")
    amber = wait_until(lambda: gap_pixels(page), "the gap")
    assert [amber[0], amber[-1]] == approx([2 / 8, 4 / 8], abs=0.01)


@pytest.fixture
def keeper(start_daemon, tmp_path):
    """20 s on disk, with a pause from 4 s to 8 s and a restart from 12 s to 16 s."""
    daemon = start_daemon("--keep", "1h", "--history", 0.5, db=tmp_path / "kept.db")
    drive(daemon.connect(), [*range(41), *range(80, 121)])
    daemon.restart()
    drive(daemon.connect(), range(160, 201))
    return daemon


def test_scrubbing_reaches_the_past_on_disk_and_shows_its_gaps(page, keeper, start_viewer):
    page.open(start_viewer(keeper.address).url, source="cart")
    page.expect("#length", "20 s")
    for position, x in [(225, 2.25), (1000, 10), (0, 0), (1700, 17)]:
        page.slide("#slider", position)
        page.expect(TRANSLATION, f"{x:.4f}", "0.0000", "0.0000")
        wait_until(lambda: cart(page) == approx(x), "the cart")

    def gap_ends():
        seconds = [20 * x for x in gap_pixels(page)]
        halves = [s for s in seconds if s < 10], [s for s in seconds if s >= 10]
        return [end(half) for half in halves if half for end in (min, max)]

    wait_until(lambda: gap_ends() == approx([4, 8, 12, 16], abs=0.2), "both gaps")
    page.slide("#slider", 600)
    page.expect_part("#caption", "1 frame drawn across a gap")
    wait_until(lambda: cart(page) == approx(6), "the cart")
    page.slide("#slider", 1400)
    page.expect_part("#refusal", "cart")
    page.expect_part("#caption", "1 frame with no pose here")
    assert cart(page) is None


def test_a_trail_reaches_the_past_on_disk(keeper, start_viewer):
    span = {"target": "map", "source": "cart", "from": START, "to": START + 20 * SECOND}
    trail = start_viewer(keeper.address).ask("trail", **span, count=11)
    assert [point and point[0] for point in trail] == [0, 2, 4, None, 8, 10, 12, None, 16, 18, 20]


def test_a_frame_that_stopped_before_a_restart_leaves_a_gap(page, keeper, start_viewer):
    """Only its last sample is in memory, and the rest is on disk."""
    keeper.connect().call("publish", [{"frame": "tag", "parent": "map",
                                       "stamp": START + i * SECOND // 10} for i in range(171)])
    keeper.restart()
    page.open(start_viewer(keeper.address).url)
    wait_until(lambda: max(gap_pixels(page), default=0) > 0.99, "the gap after its last sample")


def test_a_recalibrated_joint_keeps_its_past(page, start_daemon, start_viewer, tmp_path):
    """A new origin empties the joint's history in memory, and keeps that on disk."""
    daemon = start_daemon("--keep", "1h", db=tmp_path / "kept.db")
    daemon.cli("set", "cart", "map", "--joint", "rail", "--type", "prismatic")
    daemon.cli("joints", "-", input="".join(f"{i} rail={i}\n" for i in range(9)))
    daemon.cli("set", "cart", "map", "--joint", "rail", "--type", "prismatic", "--xyz", 0, 1, 0)
    page.open(start_viewer(daemon.address).url, source="cart")
    page.expect("#length", "8.0 s")
    page.slide("#slider", 500)
    page.expect(TRANSLATION, "2.0000", "1.0000", "0.0000")


def test_a_paused_picture_outlasts_the_history(page, viewer, rpc, track):
    page.open(viewer.url, time="1700000001")
    wait_until(lambda: cart(page) == approx(1), "the past")
    drive(rpc, range(81, 150))
    page.expect_part("#caption", "no longer holds this instant")
    assert cart(page) == approx(1)


def test_a_link_at_rest_stays_in_the_past(page, viewer, rpc, track):
    rpc.call("set", [{"frame": "wheel", "parent": "cart", "translation": [0, 1, 0],
                      "joint": {"name": "axle", "type": "continuous"}},
                     {"frame": "valve", "parent": "wheel", "translation": [0, 0, 1]}])
    for fixed, frame, origin in [("map", "valve", [1, 1, 1]), ("valve", "map", [-1, -1, -1])]:
        page.open(viewer.url, fixed=fixed, time="1700000001")
        wait_until(lambda: page.scene(f"scene.bodies.get('{frame}')?.origin") == approx(origin),
                   frame)


def test_a_trail_follows_the_path_up_to_the_instant_and_skips_gaps(page, viewer, track):
    page.open(viewer.url, time="1700000006")
    page.find(".row[data-frame='cart']").click()
    page.find("#tree").send_keys("r")
    page.expect(".badge.trail", "trail")
    assert "trail=cart" in page.browser.current_url
    page.find("#labels").click()
    page.scene("(scene.camera.distance = 20, scene.stopFollowing())")

    def is_yellow(x):
        return page.scene(f"""(({{x, y}}) => {{
            const {{data}} = scene.surface.context.getImageData(x - 2, y - 2, 5, 5);
            return data.some((r, i) => i % 4 === 0 && data[i + 3] > 0 &&
                                       Math.min(r, data[i + 1]) > data[i + 2] + 8);
        }})(scene.camera.project([{x}, 0, 0]))""")

    wait_until(lambda: is_yellow(5), "the trail")
    assert [is_yellow(x) for x in (1.5, 3, 4.5, 7.5)] == [True, False, True, False]


def test_a_trail_has_the_daemons_positions(viewer, track):
    span = {"target": "map", "source": "cart", "from": START - SECOND, "to": START + 9 * SECOND}
    xs = [point and point[0] for point in viewer.ask("trail", **span, count=11)]
    assert xs == [None, 0, 1, 2, None, 4, 5, 6, 7, 8, 8]
    assert viewer.ask("gaps", **span, count=500) == [[str(START + s * SECOND) for s in (2, 4)]]
    assert viewer.ask("trail", **{**span, "source": "carrt"})["code"] == "unknown_frame"
    for bad in [{"count": 1}, {"count": 1001}, {"to": 0}, {"from": "1.5"}, {"to": 2**63}]:
        assert viewer.ask("trail", **{**span, **bad})["code"] == "invalid", bad


def test_past_joint_positions_are_shown(page, viewer, rpc):
    turn = [0, math.sin(0.3), 0, math.cos(0.3)]
    rpc.call("set", [
        {"frame": "base", "parent": "map", "scale": [2, 2, 2]},
        {"frame": "a", "parent": "base", "rotation": turn,
         "joint": {"name": "swing", "type": "revolute", "axis": [1, 2, 2], "lower": 0, "upper": 5}},
        {"frame": "b", "parent": "a", "joint": {"name": "reach", "type": "prismatic"}}])
    rpc.call("set_joints", {"swing": 3, "reach": 0}, {"stamp": -2 * SECOND})
    rpc.call("set_joints", {"swing": 5, "reach": -1}, {"stamp": SECOND})
    page.open(viewer.url, time="-0.5")
    page.find("#tab-joints").click()
    page.expect(".joint output", "4.000 rad · 229.2°", "-0.500 m")
