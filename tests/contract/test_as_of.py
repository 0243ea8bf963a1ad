"""`as_of` reads with the definitions of an earlier revision. It needs no --keep."""

from wire_poses import joint, link, ns, sample, x_of


def revision(rpc):
    return rpc.call("info")["revision"]


def test_each_revision_gives_its_own_definitions(rpc):
    rpc.call("set", [link("base", x=10), link("camera", "base", x=1)])
    first = revision(rpc)
    rpc.call("set", [link("camera", "base", x=2), link("lens", "camera", x=0.5)])
    rpc.call("reparent", "camera", "world")
    rpc.call("set", [link("base", x=50)])
    rpc.call("remove", "camera", {"recursive": True})
    assert [x_of(rpc, "camera", as_of=first + later) for later in range(4)] == [11, 12, 12, 12]
    rpc.refused("unknown_frame", "lookup", "world", "lens", {"as_of": first})
    rpc.refused("unknown_frame", "lookup", "world", "camera", {"as_of": revision(rpc)})
    assert set(rpc.call("lookup_many", "world", None, {"as_of": first})) >= {"base", "camera"}
    assert "lens" not in rpc.call("lookup_many", "world", None, {"as_of": first})


def test_todays_samples_go_with_the_old_definitions(rpc):
    rpc.call("set", [joint("lift", parent="base"), link("camera", "lift", x=1)])
    first = revision(rpc)
    for seconds in range(4):
        rpc.call("publish", [sample("base", seconds, 10 * seconds)])
        rpc.call("set_joints", {"lift": 100 * seconds}, {"stamp": ns(seconds)})
    rpc.call("set", [link("camera", "lift", x=2)])
    rpc.call("publish", [sample("base", 4, 40)])
    assert x_of(rpc, "camera", 1.5, as_of=first) == 166
    assert x_of(rpc, "camera", as_of=first) == 341
    assert x_of(rpc, "camera", time="common", as_of=first) == 331
    options = {"as_of": first, "time": ns(2)}
    assert rpc.call("transform", "world", "camera", [[1, 0, 0]], options)["data"] == [[222, 0, 0]]
    assert round(rpc.call("velocity", "world", "camera", options)["linear"][0]) == 110
    rpc.refused("too_new", "lookup", "world", "camera", {"as_of": first, "time": ns(9)})


def test_a_revision_that_the_log_does_not_reach_is_refused(start_daemon):
    rpc = start_daemon("--max-log-bytes", "2K").connect()
    for x in range(50):
        rpc.call("set", [link("camera", x=x)])
    assert x_of(rpc, "camera", as_of=49) == 48
    assert "newest revision is 50" in rpc.refused("invalid", "lookup", "world", "camera",
                                                  {"as_of": 51}).message
    assert "goes back only" in rpc.refused("limit", "lookup", "world", "camera",
                                           {"as_of": 1}).message
    rpc.call("ping")
    assert rpc.replies == {}, "a refusal was sent twice"
