"""The page in headless Chromium, against a real daemon."""

import json
import math
import os
import select
import socket
import socketserver
import subprocess
import threading

import pytest
from harness import BIN, PATIENCE, ROOT, clean_environment, wait_until
from pytest import approx

ROBOT = [
    {"frame": "base", "parent": "map", "translation": [1, 0, 0]},
    {"frame": "arm", "parent": "base", "translation": [0, 0, 1]},
    {"frame": "tool", "parent": "arm", "translation": [0, 0.5, 0]},
    {"frame": "dock", "parent": "map", "translation": [-1, -1, 0]},
]
NAMES = ["map", "base", "arm", "tool", "dock"]
TRANSLATION = "#translation .numbers span"
END, UP, ENTER = "\ue010", "\ue013", "\ue007"


def row(frame):
    return f".row[data-frame='{frame}']"


def mouse(page, kind, at, **more):
    """A real mouse event at a pixel of the 3D view."""
    view = page.find("#scene").rect
    event = {"type": kind, "x": view["x"] + at[0], "y": view["y"] + at[1], **more}
    page.browser.execute_cdp_cmd("Input.dispatchMouseEvent", event)


def drag(page, start, end, button="left", **more):
    held = {"button": button, "buttons": 1 if button == "left" else 2, **more}
    mouse(page, "mousePressed", start, clickCount=1, **held)
    mouse(page, "mouseMoved", end, **held)
    mouse(page, "mouseReleased", end, clickCount=1, button=button, **more)


def colours(page, canvas, box="0, 0, canvas.width, canvas.height"):
    """Which of red (0), green (1) and blue (2) a part of a canvas holds."""
    return set(page.run(f"""
        const canvas = document.querySelector("{canvas}"), found = new Set();
        const {{data}} = canvas.getContext("2d").getImageData({box});
        for (let i = 0; i < data.length; i += 4)
          for (const c of [0, 1, 2])
            if (data[i + 3] > 150 && data[i + c] > 60 + Math.max(data[i + (c + 1) % 3],
                                                                 data[i + (c + 2) % 3]))
              found.add(c);
        return [...found];"""))


@pytest.fixture
def robot(page, viewer, rpc):
    rpc.call("set", ROBOT)
    page.open(viewer.url)
    page.expect(".name", *NAMES)


def test_a_published_change_arrives(page, robot, rpc):
    rpc.call("publish", [{"frame": "ball", "parent": "map", "translation": [0, 0, 0.25]}])
    page.find(row("ball")).click()
    page.expect(TRANSLATION, "0.0000", "0.0000", "0.2500")
    x, y = page.pixel("ball")

    turn = [0, 0, math.sin(0.25), math.cos(0.25)]
    rpc.call("publish", [{"frame": "ball", "translation": [0, 0, 0.75], "rotation": turn}])
    page.expect(TRANSLATION, "0.0000", "0.0000", "0.7500")
    page.expect("#distance .numbers span", "0.7500")
    page.expect("#rpy .numbers span", "0.0000", "0.0000", "0.5000", "0.00°", "0.00°", "28.65°")
    wait_until(lambda: page.pixel("ball")[1] < y - 30, "the ball to rise, since z is up")
    x, y = page.pixel("ball")
    assert colours(page, "#scene", f"{x - 50}, {y - 50}, 100, 100") == {0, 1, 2}
    wait_until(lambda: 2 in colours(page, "#plot-translation"), "the curve of z")


def test_an_empty_tree_says_how_to_load_one(page, viewer, rpc):
    page.open(viewer.url)
    page.expect_part("#empty", "frametree load")
    rpc.call("set", ROBOT)
    page.expect(".name", *NAMES)
    page.expect("#empty")


@pytest.mark.parametrize("size", [1e-3, 1, 1e6])
def test_the_tree_fills_the_view_whatever_its_size(page, viewer, rpc, size):
    rpc.call("set", [{**f, "translation": [size * v for v in f["translation"]]} for f in ROBOT])
    page.open(viewer.url)
    xs, ys = zip(*map(page.pixel, NAMES))
    view = page.find("#scene").rect
    assert 0 < min(xs) and max(xs) < view["width"] and 0 < min(ys) and max(ys) < view["height"]
    assert max(xs) - min(xs) > view["width"] / 2
    assert sorted(page.scene("[...scene.renderer.labels.boxes.keys()]")) == sorted(NAMES)


def test_the_mouse_pans_zooms_orbits_and_picks(page, robot):
    x, y = page.pixel("tool")
    drag(page, (x, y), (x, y))
    drag(page, page.pixel("base"), page.pixel("base"), modifiers=8)  # Shift
    page.expect(TRANSLATION, "0.0000", "0.5000", "1.0000")

    drag(page, (100, 100), (160, 100), "right")
    assert page.pixel("tool") == approx([x + 60, y], abs=15)
    span = math.dist(page.pixel("tool"), page.pixel("dock"))
    mouse(page, "mouseWheel", (300, 300), deltaX=0, deltaY=300)
    wait_until(lambda: math.dist(page.pixel("tool"), page.pixel("dock")) < 0.8 * span, "a zoom")
    page.find("#fit").click()
    assert page.pixel("tool") == approx([x, y])
    drag(page, (100, 100), (490, 100))  # about half a turn
    assert page.pixel("tool")[0] < page.pixel("dock")[0] < x


def test_the_fixed_frame_is_chosen_and_outlasts_a_reload(page, robot):
    page.find("#fixed").send_keys("arm", ENTER)
    page.find("#source").send_keys("dock", ENTER)
    page.browser.refresh()
    page.expect(TRANSLATION, "-2.0000", "-1.0000", "-1.0000")
    page.pixel("map")
    assert page.scene("scene.bodies.get('map').origin") == [-1, 0, -1]
    page.find("#swap").click()
    page.expect(TRANSLATION, "2.0000", "1.0000", "1.0000")


def test_the_list_folds_searches_and_follows_the_keys(page, robot):
    page.find(f"{row('base')} .twisty").click()
    page.expect(".name", "map", "base", "dock")
    page.find("#search").send_keys("ARM")
    page.expect(".name", "map", "base", "arm")
    page.find("#tree").send_keys(END, UP, ENTER)
    page.expect(".source .name", "base")


@pytest.mark.serial
def test_faults_stand_out(page, robot, daemon, rpc):
    writers = [daemon.connect(), daemon.connect()]
    for writer, name in zip(writers, ["amcl", "slam"]):
        writer.call("hello", {"name": name})
    rpc.call("set", [{"frame": "cup", "parent": "table"},
                     {"frame": "idle", "parent": "map", "dynamic": True}])
    rpc.call("publish", [{"frame": "marker", "parent": "tool"}])

    def contested():
        for writer in writers:
            writer.call("publish", [{"frame": "odom", "parent": "map"}])
        return page.texts("#filters button") == ["1 silent", "1 contested", "1 disconnected"]

    wait_until(contested, "all three faults")
    assert page.texts(f"{row('odom')} .badge") == ["2 publishers"]
    facts, = page.texts(f"{row('odom')} .facts")
    assert all(word in facts for word in ["dynamic", "Hz", "ago", "amcl", "slam"])
    assert page.texts(f"{row('marker')} .badge") == ["silent"]
    page.find(f"{row('base')} .twisty").click()
    page.expect(f"{row('base')} .badge", "1 warning inside")
    page.find("#only-disconnected").click()
    page.expect(".name", "table")


def test_a_warning_of_the_daemon_shows_with_its_evidence_and_advice(page, robot, rpc):
    limited = {"name": "tilt", "type": "revolute", "upper": 2}
    rpc.call("set", [{"frame": "head", "parent": "map", "joint": limited}])
    for stamp in (0, 10**10):  # With such an interval it is not silent for 50 s.
        rpc.call("set_joints", {"tilt": 90}, {"stamp": stamp})
    page.expect(f"{row('head')} .badge", "beyond limit")
    tooltip = page.find(row("head")).get_attribute("title")
    assert "90 rad" in tooltip and "not degrees" in tooltip
    page.expect("#only-suspect", "1 suspect")
    page.find("#only-suspect").click()
    page.expect(".name", "map", "head")


def test_a_failed_lookup_shows_the_daemons_message_and_no_numbers(page, robot, rpc):
    page.find(row("tool")).click()
    page.expect(TRANSLATION, "1.0000", "0.5000", "1.0000")
    rpc.call("set", [{"frame": "tool", "parent": "shelf"}])
    page.expect("#refusal", rpc.refused("disconnected", "lookup", "map", "tool").message)
    page.expect(".numbers")
    page.find("#fixed").send_keys("mapp", ENTER)
    page.expect("#problem-text", rpc.refused("unknown_frame", "lookup_many", "mapp", None).message)


def test_copy_gives_every_digit(page, viewer, rpc):
    translation = [math.pi, -1e-7, 5e6 + 0.123456]
    rpc.call("set", [{"frame": "a", "parent": "map", "translation": translation}])
    page.open(viewer.url, source="a")
    page.expect_part(TRANSLATION, "3.1416")
    page.browser.set_permissions("clipboard-read", "granted")
    page.find("#translation button").click()
    pasted = wait_until(lambda: page.run("return navigator.clipboard.readText()"), "the copy")
    assert json.loads(pasted) == translation


def test_it_says_when_the_daemon_is_gone_and_recovers(page, robot, daemon):
    page.find(row("base")).click()
    page.expect(TRANSLATION, "1.0000", "0.0000", "0.0000")
    assert daemon.stop() == 0
    page.expect("#problem-title", "The daemon is gone")
    page.expect(".numbers")
    daemon.start()
    daemon.connect().call("set", [{"frame": "base", "parent": "map", "translation": [2, 0, 0]}])
    page.expect(TRANSLATION, "2.0000", "0.0000", "0.0000")
    page.expect("#problem")
    page.expect("#status", "Live · 5 frames")


@pytest.mark.serial
def test_it_says_when_the_viewer_is_gone_and_recovers(page, robot, daemon, viewer, start_viewer):
    assert viewer.stop()[0] == 0
    page.expect("#problem-title", "The viewer has stopped")
    start_viewer(daemon.address, listen=viewer.parts.netloc)
    page.expect("#problem")


@pytest.mark.parametrize("name", [
    "<img src=x onerror=alert(1)>", "a&b=c+d #%20\"'", "__proto__", "\ufeff腕 🤖",
])
def test_a_name_stays_text(page, viewer, rpc, name):
    rpc.call("hello", {"name": "<b>me</b>"})
    rpc.call("publish", [{"frame": name, "parent": "map", "translation": [1, 2, 3]}])
    page.open(viewer.url)
    page.expect(".name", "map", name)
    page.expect_part(".facts", "<b>me</b>")
    page.find(".row + .row").click()
    page.expect(TRANSLATION, "1.0000", "2.0000", "3.0000")
    page.pixel(name)
    rpc.call("remove", name)
    page.expect("#refusal", rpc.refused("unknown_frame", "lookup", "map", name).message)
    assert page.run("return document.querySelectorAll('section img, .row b').length") == 0


@pytest.mark.parametrize("children", [1, 8])
def test_10000_frames_are_drawn_and_found(page, viewer, rpc, children):
    rpc.call("set", [{"frame": f"f{i}", "parent": f"f{(i - 1) // children}",
                      "translation": [math.sin(i), math.cos(i), 0.1]} for i in range(1, 10000)])
    page.open(viewer.url)
    page.pixel("f9999")
    assert page.scene("scene.bodies.size") == 10000
    assert 10 < len(page.texts(".row")) < 100
    page.find("#search").send_keys("f9999")
    wait_until(lambda: len(page.texts(".row")) == 3, "the match below two ancestors")
    page.find(row("f9999")).click()
    rpc.call("publish", [{"frame": "f0", "parent": "world", "translation": [0, 0, 7]}])
    expected = rpc.call("lookup", "world", "f9999")["translation"]
    page.expect(TRANSLATION, *(f"{value:.4f}" for value in expected))
    wait_until(lambda: page.scene("scene.bodies.get('f9999')?.origin") == approx(expected),
               "the whole tree to move")


def test_the_pr2_is_drawn_where_its_joints_put_it(page, viewer, daemon, rpc, data):
    expected = json.loads((data / "urdf/pr2.expected.json").read_text())
    daemon.cli("load", data / "urdf/pr2.urdf")
    page.open(viewer.url)
    page.pixel("r_gripper_palm_link")
    rpc.call("set_joints", expected["joints"])
    origins = {link: approx([line[3] for line in matrix[:3]], abs=1e-9)
               for link, matrix in expected["poses"].items()}
    drawn = "Object.fromEntries([...scene.bodies].map(([name, body]) => [name, body.origin]))"
    wait_until(lambda: page.scene(drawn) == origins, "the posed robot")


def test_labels_keep_clear_of_the_buttons_and_the_caption(page, viewer, rpc):
    rpc.call("set", [{"frame": f"rung_{i}", "parent": "floor", "translation": [0, 0, i]}
                     for i in range(1, 20)])
    page.resize(360, 700)
    page.open(viewer.url)
    page.pixel("rung_19")
    view, tools, caption = (page.find(part).rect for part in ["#scene", "#tools", "#caption"])
    mouse(page, "mouseWheel", (180, view["height"] / 2), deltaX=0, deltaY=-500)
    wait_until(lambda: page.pixel("rung_19")[1] < 0, "the ladder to overflow the view")
    tops = [view["y"] + box["y"] for box in page.scene("[...scene.renderer.labels.boxes.values()]")]
    assert tools["y"] + tools["height"] <= min(tops) and max(tops) + 16 <= caption["y"]


def test_a_narrow_window_has_tabs_and_does_not_scroll(page, robot):
    page.resize(360, 700)
    page.find(row("base")).click()
    page.find("#tab-transform").click()
    page.expect(TRANSLATION, "1.0000", "0.0000", "0.0000")
    page.expect(".row")
    assert page.run("const e = document.documentElement;"
                    "return [e.scrollWidth, e.scrollHeight]") == [360, 700]


class Forward(socketserver.BaseRequestHandler):
    """Passes bytes both ways, as a container's published port does."""

    def handle(self):
        with socket.create_connection(self.server.inner) as inner:
            other = {self.request: inner, inner: self.request}
            try:
                while data := (end := select.select(list(other), [], [])[0][0]).recv(1 << 16):
                    other[end].sendall(data)
            except ConnectionError:
                pass  # The browser left the page.


def test_a_published_port_shows_the_tree_to_the_key_alone(isolated, page, locked, token_file,
                                                          start_viewer):
    if isolated:
        viewer = start_viewer(locked.address, "--token-file", token_file, listen="0.0.0.0:0")
        with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Forward) as published:
            published.inner, published.daemon_threads = ("127.0.0.2", viewer.parts.port), True
            threading.Thread(target=published.serve_forever, daemon=True).start()
            port = published.server_address[1]
            page.open(f"http://localhost:{port}{viewer.parts.path}", source="base")
            page.expect(TRANSLATION, "3.0000", "4.0000", "0.0000")
            page.open(f"http://localhost:{port}/api/frames")
            page.expect_part("pre", "The key is missing")
            published.shutdown()


def test_the_demo_serves_a_moving_arm(page):
    demo = subprocess.Popen(
        [ROOT / "docs/examples/demo.sh", "--view", "--listen", "127.0.0.1:0"], text=True,
        stdout=subprocess.PIPE, env=clean_environment(PATH=f"{BIN}:{os.environ['PATH']}"),
    )
    try:
        url = next(line for line in demo.stdout if line.startswith("viewing")).split()[-1]
        page.open(url, source="tool")
        page.expect_part(".facts", "wave")
        first = wait_until(lambda: page.texts(TRANSLATION), "the tool's pose")
        wait_until(lambda: page.texts(TRANSLATION) not in ([], first), "the tool to move")
        wait_until(lambda: page.scene("scene.solids.placed.length") > 10, "a solid arm")
    finally:
        demo.terminate()
        demo.communicate(timeout=PATIENCE)
