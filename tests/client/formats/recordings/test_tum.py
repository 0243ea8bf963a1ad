"""TUM trajectories."""

import pytest

TEXT = """# timestamp tx ty tz qx qy qz qw
1403636579.763555584 1 2 3 0 0 0 1
1.403636579813555457e+09 1.5 -2 3e-1 0 0.6 0 0.8
"""
FIRST, LAST = 1403636579763555584, 1403636579813555457


@pytest.mark.parametrize("content", [
    TEXT.encode(),
    TEXT.rstrip().encode(),
    TEXT.encode("utf-8-sig"),
    TEXT.encode("utf-16"),
    TEXT.replace("\n", "\r\n\r\n").encode(),
    TEXT.replace("\n", "\r").encode(),
    TEXT.replace(" ", "\t").encode(),
    TEXT.replace(" ", ", ").encode(),
    TEXT.replace(" ", ";").replace("\n", ";;\n").encode(),
    TEXT.replace("\n", " # caf\xe9\n  ").encode("latin-1"),
    TEXT.replace(".", ",").encode(),
    TEXT.replace(" 1.5 ", ", 1.5;").replace(" ", "\t\t").encode(),
])
def test_stamps_are_exact_however_the_file_was_saved(play, write, rpc, frames, content):
    assert len(play(write(content))) == 1
    camera = frames()["camera"]
    assert (camera["parent"], camera["oldest"], camera["newest"]) == ("world", FIRST, LAST)
    pose = rpc.call("lookup", "world", "camera")
    assert pose["translation"] + pose["rotation"] == pytest.approx([1.5, -2, 0.3, 0, 0.6, 0, 0.8])


def test_the_frames_can_be_named(play, write, frames):
    play(write(TEXT.encode()), "--frame", "imu", "--parent", "map", "--prefix", "run1/")
    assert {name: frame["parent"] for name, frame in frames().items()} == {
        "run1/imu": "run1/map", "run1/map": None}


@pytest.mark.parametrize("line, cause", [
    ("1403636579.8 1 2 3 0 0 0", "7 columns"),
    ("1403636579.8 1 nan 3 0 0 0 1", "'nan' is not a finite number"),
    ("1403636579.8,1,,3,0,0,0,1", "'' is not a finite number"),
    ("1403636579800000000 1 2 3 0 0 0 1", "not a time in seconds"),
])
def test_a_bad_line_is_skipped_by_its_number(play, write, frames, line, cause):
    notice, _ = play(write(f"{TEXT}{line}\n1403636580 0 0 0 0 0 0 1\n".encode()))
    assert 'line 4: skipped a pose of "camera"' in notice and cause in notice
    assert frames()["camera"]["samples"] == 3


def test_many_bad_lines_are_counted_not_listed(play, write):
    lines = play(write((TEXT + "bad\n" * 500).encode()))
    assert len(lines) == 12 and "490 more" in lines[-2]


def test_a_header_without_its_hash_is_read(play, write, frames):
    assert len(play(write(TEXT[2:].encode()))) == 1
    assert frames()["camera"]["samples"] == 2


@pytest.mark.parametrize("header", ["raw x y z qx qy qz qw index", "raw x y z of the body"])
def test_other_words_in_a_header_are_no_columns(play, write, header):
    assert len(play(write(f"# {header}\n{TEXT}".encode()))) == 1


def test_further_columns_are_passed_over_where_a_header_names_them(play, write, rpc):
    play(write(b"# timestamp(s) tx ty tz qx qy qz qw Pr11 Pr12\n1 1 2 3 0 0 0 1 0.1 0.2\n"))
    assert rpc.call("lookup", "world", "camera")["translation"] == [1, 2, 3]


@pytest.mark.parametrize("text, cause", [
    ("1 0 0 0 0 1 0 0 0 0 1 0\n", "KITTI"),
    ("#t [s], x [m], y [m], z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []\n", "no poses"),
    ("# timestamp x y z quaternion(wxyz)\n1 0 0 0 1 0 0 0\n", "another order"),
    ("# index x y z qx qy qz qw\n1 0 0 0 0 0 0 1\n", "no column of times"),
    ("t,x,y,z,q0,q1,q2,q3\n1,0,0,0,1,0,0,0\n", "another order"),
    ("# t x y z qx qy qz qw\n7 1 0 0 0 0 0 0 1\n", "9 columns"),
    (TEXT[2:].replace(" 2 ", " two ").replace(" -2 ", " two "), "line 2: 'two'"),
    ("1403636579763555584.000000 1 2 3 0 0 0 1\n", "not a time in seconds"),
])
def test_another_layout_is_refused_not_misread(play, write, frames, text, cause):
    assert cause in play(write(text.encode()), code=1)[0]
    assert frames() == {}
