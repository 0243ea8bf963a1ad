"""The method `metrics`, and `frametree metrics` as Prometheus's own parsers read it."""

import json
import mmap
import re
import shutil
import signal
import subprocess
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from command_line import failure, next_line, nowhere, run, running
from harness import PATIENCE, ROOT, Refusal, clean_environment, wait_until
from prometheus_client.parser import text_string_to_metric_families
from wire_poses import joint, link, sample

ODD_NAMES = ['say "hi"', "back\\slash\\n", 'a"} 1 # {b', "épaule 🦾", "%s%n", "ends\\"]


def series(text):
    """Maps (name less its prefix, label values in the order of their keys) to the value. Without
    labels, the key is just the name."""
    found = [((each.name.removeprefix("frametree_"), *(v for _, v in sorted(each.labels.items()))),
              each.value)
             for family in text_string_to_metric_families(text) for each in family.samples]
    assert len(dict(found)) == len(found)
    return {key if key[1:] else key[0]: value for key, value in found}


def printed(daemon, *flags):
    return series(daemon.cli("metrics", *flags).stdout)


def get(url, **request):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        reply = opener.open(urllib.request.Request(url, **request), timeout=PATIENCE)
    except urllib.error.HTTPError as refusal:
        reply = refusal
    with reply:
        return reply.status, reply.read().decode()


def counted(rpc, method):
    found = rpc.call("metrics")["methods"][method]
    assert found["latency"]["count"] == found["requests"]
    return found["requests"], found["errors"]


def test_each_request_and_error_is_counted_once_whatever_its_path(start_daemon, db):
    rpc = start_daemon(db=db).connect()
    rpc.notify("set", [link("a")])
    rpc.notify("set", [link("a", "a")])
    rpc.call("set", [link(f"f{i}") for i in range(8000)])
    for _ in range(40):
        rpc.call("lookup", "world", "a")
    rpc.call("lookup", "world", "a", {"format": "matrix"})
    rpc.refused("unknown_frame", "lookup", "world", "b")
    rpc.refused("timeout", "lookup", "world", "b", {"timeout": 0.01})
    rpc.call("trajectory", "world", "a", bytes(800000))
    rpc.refused("unknown_frame", "trajectory", "world", "b", bytes(800000))
    rpc.refused("unknown_method", "lookpu")
    rpc.refused("limit", "set", json.loads("[" * 20 + "]" * 20))
    assert counted(rpc, "set") == (3, {"cycle": 1})
    assert counted(rpc, "lookup") == (43, {"unknown_frame": 1, "timeout": 1})
    assert counted(rpc, "trajectory") == (2, {"unknown_frame": 1})
    assert counted(rpc, "unknown") == (2, {"unknown_method": 1, "limit": 1})
    assert counted(rpc, "remove") == (0, {})
    assert rpc.call("metrics")["commit_time"]["count"] == rpc.call("info")["commits"] > 0


def test_a_slow_disk_shows_in_the_commit_and_in_the_edit(rigged, disk):
    rpc = rigged.connect()
    disk.fail("stall")
    began = time.monotonic()
    asked = rpc.send("set", [link("a")])
    disk.wait_for_stall()
    time.sleep(0.15)
    disk.recover()
    rpc.result(asked)
    took, metrics = time.monotonic() - began, rpc.call("metrics")
    for histogram in metrics["commit_time"], metrics["methods"]["set"]["latency"]:
        assert histogram["count"] == 1 and 0.15 < histogram["sum"] < took
        assert histogram["counts"] == [histogram["sum"] <= bound for bound in histogram["bounds"]]


def test_a_failed_commit_is_an_error_of_its_edits(rigged, disk):
    rpc = rigged.connect()
    disk.fail("sync")
    with pytest.raises(Refusal, match="storage"):
        rpc.call("set", [link("a")])
    found = printed(rigged)
    assert found["request_errors_total", "storage", "set"] == found["storage_failing"] == 1
    assert found["commit_failures_total"] >= 1


@pytest.fixture
def busy(daemon, rpc):
    rpc.call("set", [link("table"), joint("idle"), joint("lift", lower=0, upper=1)])
    rpc.call("set_joints", {"lift": 5})
    for i in range(11):
        rpc.call("publish", [sample(name, i / 50) for name in ODD_NAMES])
    rpc.refused("unknown_frame", "lookup", "world", "nothing")
    return daemon


def test_the_text_holds_the_daemons_figures(busy, rpc):
    found = printed(busy)
    assert found["up"] == 1 and found["frames"] == 10 and found["moving_frames"] == 8
    assert found["requests_total", "publish"] == 11
    assert found["request_duration_seconds_bucket", "+Inf", "publish"] == 11
    assert found["request_errors_total", "unknown_frame", "lookup"] == 1
    assert found["history_bytes"] == rpc.call("info")["history_bytes"] > 0
    pages = int(Path(f"/proc/{busy.process.pid}/statm").read_text().split()[1])
    assert found["resident_memory_bytes"] == pytest.approx(pages * mmap.PAGESIZE, rel=0.5)
    for name in ODD_NAMES:
        assert found["frame_rate_hertz", name] == pytest.approx(50)
        assert 0 < found["frame_age_seconds", name] < found["uptime_seconds"] + 1
    assert found["frame_warning", "beyond_limit", "lift"] == 1
    assert found["frame_rate_hertz", "idle"] == 0 and ("frame_age_seconds", "idle") not in found
    assert not any(key[-1] == "table" for key in found)


def test_promtool_accepts_it(start_daemon, busy):
    if not shutil.which("promtool"):
        pytest.skip("promtool is not installed; it comes with Prometheus")
    for daemon in start_daemon(), busy:
        done = subprocess.run(["promtool", "check", "metrics"], input=daemon.cli("metrics").stdout,
                              capture_output=True, text=True, timeout=PATIENCE)
        assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_the_manual_names_every_metric(busy):
    manual = (ROOT / "docs/reference/metrics.md").read_text()
    names = re.findall(r"# TYPE frametree_(\w+)", busy.cli("metrics").stdout)
    assert names and [name for name in names if f"`{name}`" not in manual] == []


def test_labels_are_bounded_and_the_totals_cover_every_frame(daemon, rpc):
    names = [f"j{i:04}" for i in range(2500)]
    rpc.call("publish", [sample("box", 1)], {"ttl": 1000})
    rpc.call("set", [joint(name, lower=0, upper=1) for name in reversed(names)])
    rpc.call("set_joints", {names[0]: 5, names[-1]: 5})
    for flags, kept in [([], names[:1000]), (["--max-frames", 2], names[:2]),
                        (["--max-frames", 9999], [*names, "box"])]:
        found = printed(daemon, *flags)
        assert [key[1] for key in found if key[0] == "frame_rate_hertz"] == kept
        assert {key[-1] for key in found if key[0].startswith("frame_")} == set(kept)
        assert found["omitted_frames"] == 2501 - len(kept)
        assert found["warned_frames", "beyond_limit"] == 2


def test_without_a_daemon_nothing_is_printed(tmp_path):
    assert run("-s", nowhere(tmp_path), "metrics", code=3).stdout == ""


def test_the_server_outlives_the_daemon_and_says_when_it_is_down(daemon):
    with running(daemon, "--reply-timeout", 1, "metrics", "--listen", "127.0.0.1:0") as exporter:
        url = next_line(exporter.stdout).split()[-1]
        daemon.connect().call("set", [link("a")])
        wait_until(lambda: series(get(url)[1]).get("frames") == 2)
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            assert series(get(url)[1]) == {"up": 0}
        finally:
            daemon.process.send_signal(signal.SIGCONT)
        daemon.stop()
        assert series(get(url)[1]) == {"up": 0}
        daemon.start()
        wait_until(lambda: series(get(url)[1]).get("up") == 1)
        exporter.terminate()
        assert exporter.wait(PATIENCE) == 0 and b"answers again" in exporter.stderr.read()


def test_the_server_answers_only_a_scrape(daemon):
    with running(daemon, "metrics", "--listen", "127.0.0.1:0") as exporter:
        url = next_line(exporter.stdout).split()[-1]
        assert get(url, method="HEAD") == (200, "")
        assert get(url, headers={"Host": "localhost:1"})[0] == 200
        assert get(url, headers={"Host": "elsewhere.test"})[0] == 403
        assert get(url, method="DELETE")[0] == 405 and get(url + "/more")[0] == 404
        assert "in use" in failure(daemon, 1, "metrics", "--listen", url.split("/")[2])
    assert "HOST:PORT" in failure(daemon, 2, "metrics", "--listen", "7313")


def test_a_token_for_reads_is_needed_and_enough(start_daemon, tmp_path):
    (tmp_path / "access").write_text("prometheus secret\n")
    daemon = start_daemon("--access", tmp_path / "access")
    assert "token" in failure(daemon, 1, "metrics", "--listen", "127.0.0.1:0")
    text = daemon.cli("metrics", env=clean_environment(FRAMETREE_TOKEN="secret")).stdout
    assert series(text)["request_errors_total", "denied", "hello"] == 1
