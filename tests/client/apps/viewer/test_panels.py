"""Joints, --edit, warnings and the log of edits."""

import json

import pytest
from harness import ROOT, wait_until
from pytest import approx

ARM = ROOT / "docs/examples/arm.urdf"
JSON = {"Content-Type": "application/json"}
END = "\ue010"


def listed(rpc, frame):
    return next(entry for entry in rpc.call("frames")["frames"] if entry["frame"] == frame)


def slider(joint):
    return f".joint input[name='{joint}']"


@pytest.fixture
def editor(daemon, start_viewer):
    daemon.cli("load", ARM)
    return start_viewer(daemon.address, view=["--edit"])


def post(viewer, body='{"elbow": 1}', path="api/joints", **changes):
    """As the viewer's own page sends it. A header that is None is left out."""
    headers = {"Origin": f"http://{viewer.parts.netloc}", **JSON, **changes}
    return viewer.request(path, "POST", body, **{k: v for k, v in headers.items() if v is not None})


def test_a_slider_sets_its_joint(page, editor, rpc):
    page.open(editor.url)
    page.find(slider("gripper")).send_keys(END)
    wait_until(lambda: listed(rpc, "left_finger")["position"] == 0.04, "the upper limit")
    page.expect(".joint[data-frame='right_finger'] output", "-0.040 m")
    assert not page.find(slider("gripper_mirror")).is_enabled()
    page.slide(slider("elbow"), -0.5)
    wait_until(lambda: listed(rpc, "forearm")["position"] == -0.5, "the elbow")
    assert listed(rpc, "turret")["samples"] == 0

    page.find("#play").click()
    wait_until(lambda: not page.find(slider("elbow")).is_enabled(), "the past to be read-only")


def test_without_edit_joints_are_only_shown(page, daemon, viewer, rpc):
    daemon.cli("load", ARM)
    for stamp in (0, 10**10):  # With such an interval it is not silent for 50 s.
        rpc.call("set_joints", {"elbow": 90}, {"stamp": stamp})
    page.open(viewer.url, source="forearm")
    words = [line.strip() for line in daemon.cli("check", check=False).stdout.splitlines()[:2]]
    page.expect("#warnings p", *words)
    page.find("#tab-joints").click()
    page.expect(".beyond > :not(input)", "elbow", "90.000 rad · 5156.6°", "-2.60", "1.20")
    assert not page.find(slider("elbow")).is_enabled()
    assert post(viewer).status == 405 and listed(rpc, "forearm")["position"] == 90


def test_only_the_viewers_own_page_may_set_joints(editor, rpc):
    for changes in [{"Origin": "http://example.test"}, {"Origin": "null"}, {"Origin": None},
                    {"Content-Type": "text/plain"}, {"path": "/api/joints"},
                    {"Host": "example.test", "Origin": "http://example.test"}]:
        assert post(editor, **changes).status == 403, changes
    assert post(editor, path="api/frames").status == 405
    assert editor.request("api/joints").status == 404
    assert editor.request("api/joints", "OPTIONS").status == 405
    assert listed(rpc, "forearm")["samples"] == 0
    assert post(editor).status == 200 and listed(rpc, "forearm")["position"] == approx(1)


def test_all_writes_come_from_one_publisher(editor, daemon, rpc):
    assert [post(editor).status for _ in range(3)] == [200] * 3
    assert "two_publishers" not in listed(rpc, "forearm")["warnings"]
    daemon.restart()
    wait_until(lambda: post(editor).status == 200, "the viewer to reconnect")


def test_a_bad_position_is_refused(editor, rpc):
    for body in ["", "[1]", '{"elbow": "1"}', '{"elbow": 1e999}', '{"elbow": 1']:
        assert json.loads(post(editor, body).body)["code"] == "invalid", body
    assert json.loads(post(editor, '{"elbow": 1, "knee": 1}').body)["code"] == "unknown_joint"
    assert listed(rpc, "forearm")["samples"] == 0


def test_a_frames_edits_are_listed(page, viewer, rpc):
    rpc.call("hello", {"name": "ada"})
    rpc.call("set", [{"frame": "camera", "parent": "map", "translation": [1, 0, 0]}])
    rpc.call("set", [{"frame": "other", "parent": "map"}])
    page.open(viewer.url, source="camera")
    page.find("#tab-edits").click()
    page.expect(".change h3 span", "Revision 1 · set")
    rpc.call("update", [{"frame": "camera", "translation": [1, 0.002, 0]}],
             {"note": "<i>again</i>"})
    page.expect(".change:first-child > :not(h3)", "by ada", "<i>again</i>",
                "translation: 1, 0, 0 → 1, 0.002, 0")
    page.find(".row[data-frame='other']").click()
    page.expect(".change h3 span", "Revision 2 · set")
