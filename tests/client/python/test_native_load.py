"""`load` on a Tree and on the clients gives what the command line gives."""

import asyncio
import json

import frametree
import pytest
from harness import ROOT
from wire_poses import link

pytestmark = pytest.mark.usefixtures("native")

ARM = ROOT / "docs/examples/arm.urdf"
SCENE = ROOT / "tests/client/formats/models/scene.gltf"


@pytest.fixture(params=["tree", "client"])
def target(request):
    return frametree.Tree() if request.param == "tree" else request.getfixturevalue("tree")


def definitions(tree):
    keys = "parent", "kind", "translation", "rotation", "scale", "matrix", "joint"
    return {name: [entry.get(key) for key in keys] for name, entry in tree.frames().items()}


def test_it_gives_the_frames_that_the_command_line_gives(target, start_daemon):
    other = start_daemon()
    other.cli("load", ARM, "--prefix", "left/", "--parent", "table")
    other.cli("load", SCENE, "--z-up", "--snap")
    loaded = target.load(ARM, prefix="left/", parent="table")
    target.load(str(SCENE), z_up=True, snap=True)
    assert definitions(target) == definitions(frametree.Client(other.address))
    assert (loaded.roots, len(loaded.frames), loaded.warnings) == (["left/base"], 11, [])
    target.prepare_joints(loaded.joints).write([0.01] * 7)
    assert not target.lookup("table", "left/right_finger").flags


def test_loading_again_keeps_the_mount_and_the_samples(target):
    target.load(ARM.read_text().encode("utf-16"))
    target.set([link("base", "table", x=0.4), link("extra", "tool")])
    target.set_joints({"elbow": 1}, confirm=False)
    before = target.lookup("table", "tool")
    assert target.load(ARM, replace=True, dry_run=True).removed == ["extra"]
    loaded = target.load(ARM, replace=True, note="again")
    assert loaded.removed == ["extra"] and "extra" not in target.frames()
    assert [(c["note"], c["after"]) for c in loaded.changes] == [("again", {"extra": None})]
    assert target.lookup("table", "tool") == before


def test_replace_works_on_an_export_of_several_trees(target, start_daemon):
    other = start_daemon()
    other.connect().call("set", [link("a", "one"), link("b", "two")])
    target.set([link("old", "one"), link("older", "old"), link("kept", "three")])
    loaded = target.load(other.cli("export").stdout.encode(), replace=True)
    assert sorted(loaded.removed) == ["old", "older"]
    assert target.frames().keys() == {"one", "a", "two", "b", "three", "kept"}


@pytest.mark.parametrize("file, cause", [
    ("/no/such.urdf", "/no/such.urdf: No such file"), (b"", "empty"), (ROOT, "directory"),
    (ARM.read_bytes().replace(b'type="prismatic"', b'type="\x7fslider"'), "line"),
    (ARM.read_text(), "as bytes"), (f"{ARM}\0", "NUL"),
    (json.dumps({"a": 1}).encode(), "the bytes"),
], ids=range(7))
def test_a_file_with_a_fault_is_invalid_and_changes_nothing(target, file, cause):
    with pytest.raises(frametree.Invalid, match=cause):
        target.load(file)
    assert target.frames() == {}


def test_warnings_point_at_the_caller_and_locks_hold(target):
    robot = b'<robot name="r"><link name="a"/><joint name="j" type="fixed"><parent link="a"/>' \
            b'<child link="b"/></joint></robot>'
    with pytest.warns(frametree.LoadWarning, match='"b"') as caught:
        assert len(target.load(robot).warnings) == 1
    assert caught[0].filename == __file__
    target.set(link("tool"))
    target.lock("tool")
    with pytest.raises(frametree.Locked):
        target.load(ARM)


def test_the_asyncio_client_loads_under_its_name(daemon):
    async def main():
        async with frametree.AsyncClient(daemon.address, name="loader") as client:
            return await client.load(ARM)

    [change] = asyncio.run(main()).changes
    assert (change["by"], change["revision"]) == ("loader", 1)
