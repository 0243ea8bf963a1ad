"""Tables as people and programs save them, through transform, publish, joints and trajectory."""

from math import pi, sqrt

import pytest
from command_line import failure, frames, joint, next_line, running, sample
from harness import SECOND, Daemon


@pytest.fixture(scope="module")
def daemon():
    """`shifted` lies 1 m along x in `base`, and `cart` is at x = t in `map`."""
    shared = Daemon("--history", 3600)
    shared.cli("set", "shifted", "base", "--xyz", 1, 0, 0)
    shared.cli("set", "turned", "base", "--matrix", *"0 -1 0 1 1 0 0 0 0 0 1 0".split())
    rpc = shared.connect()
    rpc.call("set", [joint("elbow"), joint("lift", "prismatic"), joint("grip_mm", "prismatic")])
    rpc.call("publish", [sample("cart", t, t * SECOND) for t in (0, 8)])
    yield shared
    assert shared.stop() == 0


def columns(option):
    return [f"--columns={option}"] if option else []


@pytest.mark.parametrize("above, row, expected, option", [
    ("# timestamp tx ty tz", "100 1 2 3", "100 2 2 3", ""),
    ("x_mm,y_mm,z_mm", "500,0,0", "1500,0,0", ""),
    ("X [cm];Y [cm];Z [cm]", "0,5;1;2", "100,5;1;2", ""),
    ("x..mm. y..mm. z..mm.", "1 2 3", "1001 2 3", ""),
    ("Xmm,Y_mm_,Z\u00a0\uff08mm\uff09", "1,2,3", "1001,2,3", ""),
    ("```csv\nx,y,z\n-,-,-", "1,2,3", "2,2,3", ""),
    ("# all units in metres, as given to us", "1 2 3", "2 2 3", ""),
    ("# id of the scan", "1 2 3 4", "2 2 3 4", ""),
    ("x_s y_s z_s", "1 2 3", "2 2 3", ""),
    ("id x/mm y/mm z/mm", "7 1 0.1 3", "7 1001 0.1 3", ""),
    ("x,y,z,note\nmm,mm,mm,", '1,2,3,"a, b"', '1001,2,3,"a, b"', ""),
    ("# t x y z\n# s mm mm mm", "7 1 2 3", "7 1001 2 3", ""),
    ("east_mm north_mm up_mm", "1 2 3", "1001 2 3", ""),
    ('"x" "y" "z"', '"1" 5 6 7', '"1" 6 6 7', ""),
    ('"","x","y","z"', '"1",5,6,7', '"1",6,6,7', ""),
    (",x,y,z", "0,5,6,7", "0,6,6,7", ""),
    ("% MATLAB\n% t x y z", "  1.0e+00  5.0e+00  6  7", "  1.0e+00  6  6  7", ""),
    ("%time,field.point.x,field.point.y,field.point.z", "9,5,6,7", "9,6,6,7", ""),
    ("Run 5\nExported,2024-01-05\n\nid,z,y,x", "1,7,6,5", "1,7,6,6", ""),
    ("# t x y z\n# x y z are in the map", "7 1 2 3", "7 2 2 3", ""),
    ("x_std,y_std,z_std,pos_x,pos_y,pos_z", "0,0,0,1,2,3", "0,0,0,2,2,3", ""),
    ("x_east y_north z_up i", "1 2 3 4", "2 2 3 4", ""),
    ("# accurate to 2 mm at each point", "1 2 3", "2 2 3", ""),
    ("sep=|\nid|x|y|z", "a b|1|2|3", "a b|2|2|3", ""),
    ("x y z", "1 5 6 7", "1 6 6 7", "2,3,4"),
    ("a b_mm c_mm d_mm", "1 5 6 7", "1 1005 6 7", "2,3,4"),
    ("# units: mm", "5 6 7", "1005 6 7", "x_mm,y_mm,z_mm"),
    ("", "1 5 6 7", "1 105 6 7", "-,x[cm],y[cm],z[cm]"),
    ("x,y,z,x", "1,2,3,4", "1,2,3,5", "x=4"),
    ("x (east),y (north),z (up)", "1,2,3", "2,2,3", "x[m],y[m],z[m]"),
])
def test_transform_answers_in_the_tables_own_form(above, row, expected, option, daemon):
    done = daemon.cli("transform", "base", "shifted", *columns(option), input=f"{above}\n{row}\n")
    assert done.stdout == f"{above}\n{expected}\n"


def test_transform_converts_between_columns_and_leaves_a_vectors_unit_alone(daemon):
    def last_row(rows, *flags):
        return daemon.cli("transform", "base", "turned", *flags, input=rows).stdout.split()[-1]

    assert last_row("x_mm,y_m,z_cm\n500,2,3\n") == "-1000,0.5,3"
    assert last_row("t,vx [m/s],vy [m/s],vz [m/s]\n9,1,2,3\n", "--kind", "vector") == "9,-2,1,3"


@pytest.mark.parametrize("rows, line, cause", [
    ("x y z\n1 5 6 7", 2, "row name"),
    ("x_in,y_in,z_in\n1,2,3", 1, "unit 'in'"),
    ("x (yd),y (yd),z (yd)\n1,2,3", 1, "m, cm or mm"),
    ("x,y,z\nfurlong,m,m\n1,2,3", 1, "unit 'furlong'"),
    ("x_m,y_m,z_m\nmm,mm,mm\n1,2,3", 2, "another unit"),
    ("cm_x,cm_y,cm_z\n1,2,3", 1, "may hold a unit"),
    ("# x y z (mm)\n1 2 3", 1, "only some"),
    ("# x y z in millimetres\n1 2 3", 1, "mentions the unit"),
    ("Units: mm\nx,y,z\n1,2,3", 1, "mentions the unit"),
    ("x,y,z,x\n1,2,3,4", 2, "--columns"),
    ("a_x,a_y,a_z,b_x,b_y,b_z\n1,2,3,4,5,6", 2, "--columns"),
    ("# time east north up\n1 2 3 4", 2, "--columns"),
    ("id,x,y,z\na,1,2,3\nTotal,1,2,3", 3, "totals"),
    ("x,y,z\n1,2,3\nmeasured by Ann", 3, "'measured'"),
    ("a 1 2\n1 2 3", 1, "not a row of data"),
    ("only\nwords", 1, "not a row of data"),
])
def test_transform_refuses_what_is_not_certain(rows, line, cause, daemon):
    error = failure(daemon, 1, "transform", "base", "shifted", input=rows)
    assert f"line {line}: " in error and cause in error


ROS = ",".join(f"field.pose.{part}.{axis}"
               for part, axes in (("position", "xyz"), ("orientation", "xyzw")) for axis in axes)


@pytest.mark.parametrize("rows, option", [
    ("# t x y z w i j k\n1.5 0.25 2 3 0.8 0 0.6 0", ""),
    ("timestamp_ms,x_mm,y_mm,z_mm,qx,qy,qz,qw\n1500,250,2000,3000,0,0.6,0,0.8", ""),
    ("# time(UTC) x y z qx qy qz w\n1.5 0.25 2 3 0 0.6 0 0.8", ""),
    ("// t x y z qx qy qz qw\n1.5 0.25 2 3 0 0.6 0 0.8", ""),
    ("secs x y z qw qx qy qz\n1.5 0.25 2 3 0.8 0 0.6 0", ""),
    ("# columns: t y x z qw qx qy qz\n1.5 2 0.25 3 0.8 0 0.6 0", ""),
    ("#timestamp [ns],p_x,p_y,p_z,q_w,q_x,q_y,q_z,v_x,v_y,v_z\n"
     "1500000000,0.25,2,3,0.8,0,0.6,0,7,8,9", ""),
    (f"%time,field.header.seq,field.header.stamp,field.header.frame_id,{ROS}\n"
     "1600000000,4,1500000000,odom,0.25,2,3,0,0.6,0,0.8", ""),
    (f"%time,{ROS}\n1500000000,0.25,2,3,0,0.6,0,0.8", ""),
    (f"__time,/p/header/stamp,{ROS.replace('field', '/p').replace('.', '/')}\n"
     "1.6,1.5,0.25,2,3,0,0.6,0,0.8", ""),
    ("stamp.sec,stamp.nanosec,x,y,z,qx,qy,qz,qw\n1,500000000,0.25,2,3,0,0.6,0,0.8", ""),
    (",Time,PosX,PosY,PosZ,QuatX,QuatY,QuatZ,QuatW\n0,1.5,0.25,2,3,0,0.6,0,0.8", ""),
    ('"t" "x" "y" "z" "qx" "qy" "qz" "qw"\n"1" 1.5 0.25 2 3 0 0.6 0 0.8', ""),
    ("sep=;\nMessung 3\n\nZeit;X;Y;Z;QX;QY;QZ;QW\n[µs];[cm];[cm];[cm];;;;\n"
     "1500000;25;200;300;0;0,6;0;0,8\n;;;;;;;", ""),
    ("frame,t,x,y,z,roll (°),pitch (°),yaw (°)\n7,1.5,0.25,2,3,0,73.7397952917,0", ""),
    ("t x y z r11 r12 r13 r21 r22 r23 r31 r32 r33\n"
     "1.5 0.25 2 3 0.28 0 0.96 0 1 0 -0.96 0 0.28", ""),
    ("9 1500 0.25 2 3 0.8 0 0.6 0", "-,t_ms,x,y,z,qw,qx,qy,qz"),
    ("1.5 0.25 2 3 0.8 0 0.6 0", "1,2,3,4,6,7,8,5"),
    ("t x y z q0 q1 q2 q3\n1.5 0.25 2 3 0.8 0 0.6 0", "qw=q0,qx=q1,qy=q2,qz=q3"),
    ("t x y z q0 q1 q2 q3\n1.5 0.25 2 3 0.8 0 0.6 0", "t,x,y,z,qw,qx,qy,qz"),
    ("t x y z q0 q1 q2 q3\n1.5 0.25 2 3 0.8 0 0.6 0", "t,x,y,z,q1,q2,q3,q0"),
    ("t,time,x,y,z,qx,qy,qz,qw\n9,1500,0.25,2,3,0,0.6,0,0.8", "stamp[ms]=time"),
])
def test_publish_reads_the_same_pose_from_each_form(rows, option, daemon):
    daemon.cli("publish", "body", "lab", "-", *columns(option), input=rows)
    rpc = daemon.connect()
    pose = rpc.call("lookup", "lab", "body")
    rpc.call("remove", "body")
    assert pose == {"stamp": 1500000000, "translation": [0.25, 2, 3],
                    "rotation": pytest.approx([0, 0.6, 0, 0.8])}


@pytest.mark.parametrize("rows, line, cause", [
    ("time (min),x,y,z,qx,qy,qz,qw\n1,0,0,0,0,0,0,1", 1, "s, ms, us or ns"),
    ("t,x,y,z,roll,pitch,yaw\n1,0,0,0,0,0,1", 1, "rad or deg"),
    ("# t x y z rx ry rz\n1 0 0 0 0 0 1", 1, "--columns"),
    ("t,time,x,y,z,qx,qy,qz,qw\n1,2,0,0,0,0,0,0,1", 1, "could be the stamp"),
    ("t,x,x,y,z,qx,qy,qz,qw\n1,2,0,0,0,0,0,0,1", 1, "twice"),
    ("# id x y z qx qy qz qw\n1 0 0 0 0 0 0 1", 1, "may be the stamp"),
    ("# t x y z qx qy qz qw\n# stored as wxyz\n1 0 0 0 1 0 0 0", 2, "another order"),
    ("# stamps in ms\n1 0 0 0 0 0 0 1", 1, "mentions the unit"),
    ("1 0 0 0 0 0 0 1\n# t x y z qw qx qy qz\n2 0 0 0 1 0 0 0", 2, "changes the columns"),
    ("t,frame,x,y,z,qx,qy,qz,qw\n1,a,0,0,0,0,0,0,1\n2,b,0,0,0,0,0,0,1", 3, "'a' and 'b'"),
    ("t_s,t_ns,x,y,z,qx,qy,qz,qw\n1.5,1500000000,0,0,0,0,0,0,1", 2, "seconds and nanoseconds"),
])
def test_publish_refuses_what_is_not_certain(rows, line, cause, daemon):
    error = failure(daemon, 1, "publish", "refused", "lab", "-", input=rows)
    assert f"line {line}: " in error and cause in error


def test_publish_counts_the_samples_that_it_replaced(daemon):
    rows = "1 one lab 0 0 0 0 0 0 1\n1 two lab 0 0 0 0 0 0 1\n2 one lab 0 0 0 0 0 0 1\n"
    assert daemon.cli("publish", "-", input=rows).stderr == ""
    assert "6 samples were replaced" in daemon.cli("publish", "-", input=rows * 3).stderr


def test_publish_turns_by_roll_then_pitch_then_yaw(daemon):
    rows = "yaw_deg,roll_deg,pitch_deg,x,y,z\n90,90,0,0,0,0\n"
    daemon.cli("publish", "tilted", "lab", "-", input=rows)
    assert daemon.connect().call("lookup", "lab", "tilted")["rotation"] == pytest.approx([0.5] * 4)
    daemon.cli("publish", "tilted", "lab", "-", input=rows.replace("\n90", "\n0"))
    rotation = daemon.connect().call("lookup", "lab", "tilted")["rotation"]
    assert rotation == pytest.approx([sqrt(0.5), 0, 0, sqrt(0.5)])


@pytest.mark.parametrize("rows, flags", [
    ("time,elbow (deg),remarks,lift\n1.5,90,fine,0.25", ""),
    ("Arm log, day 2\n\nlift_mm;t [ms];elbow_deg;note\n250;1500;90,0;", ""),
    ("TIME,ELBOW (DEG),Lift\n1.5,90,0.25", ""),
    ("# time elbow [deg] lift [cm]\n1.5 90 25", ""),
    (",time,elbow,lift\n,s,deg,mm\n0,1.5,90,250", ""),
    ("time elbow lift\n1.5 90 0.25", "--deg"),
    (f"time elbow_rad lift\n1.5 {pi / 2} 0.25", "--deg"),
    ("# the elbow and the lift\n1.5 elbow=90 lift=0.25", "--deg"),
    ("1.5 90 7 0.25", "--columns time,elbow[deg],-,lift"),
    ("time,j1,load,lift\n1.5,90,7,0.25", "--columns elbow_deg=j1,-=load"),
    ("time,elbow_deg,load,lift\n1.5,90,7,0.25", "--columns time,lift,elbow"),
])
def test_joints_reads_the_same_positions_from_each_form(rows, flags, daemon):
    daemon.cli("clear-history", "elbow_link", "lift_link")
    daemon.cli("joints", "-", *flags.split(), input=rows)
    listed = frames(daemon.connect())
    assert [(listed[name]["position"], listed[name]["newest"])
            for name in ("elbow_link", "lift_link")] == [(pi / 2, 1500000000), (0.25, 1500000000)]


def test_a_joints_own_name_is_not_a_unit_and_a_skipped_column_is_named(daemon):
    assert "'elbwo'" in daemon.cli("joints", "-", input="grip_mm,elbwo\n5,n/a\n").stderr
    assert frames(daemon.connect())["grip_mm_link"]["position"] == 5


@pytest.mark.parametrize("rows, cause", [
    ("elbow (mm)\n1", "rad or deg"),
    ("lift_deg\n1", "m, cm or mm"),
    ("elbow,elbwo\n1,2", "unknown_joint"),
    ("elbow,lift\n1,n/a", "'n/a'"),
    ("elbow,elbow_deg\n1,2", "two columns"),
])
def test_joints_refuses_what_is_not_certain(rows, cause, daemon):
    assert cause in failure(daemon, 1, "joints", "-", input=rows)


@pytest.mark.parametrize("rows, option", [
    ("# index time_sec\n1 4.500000001", ""),
    ("#timestamp [ns],filename\n4500000001,a.png", ""),
    ("Shots\n\nname;Time (ms)\na b;4500,000001", ""),
    ("id,t\n,us\n1,4500000.001", ""),
    ("1 4500.000001", "2[ms]"),
    ("id,shutter\n1,4.500000001", "shutter"),
    ("4500000001", "t_ns"),
])
def test_trajectory_reads_the_exact_time_from_each_form(rows, option, daemon):
    done = daemon.cli("trajectory", "map", "cart", "-", *columns(option), input=rows)
    assert done.stdout.split()[0] == "4.500000001"


@pytest.mark.parametrize("rows", ["id,shutter\n1,4.5", "# index shutter\n1 4.5", "time\n1 4.5"])
def test_trajectory_does_not_take_an_index_for_the_time(rows, daemon):
    assert "--columns" in failure(daemon, 1, "trajectory", "map", "cart", "-", input=rows)


def test_the_first_row_below_a_header_is_answered_without_waiting(daemon):
    with running(daemon, "trajectory", "map", "cart", "-") as process:
        process.stdin.write(b"Shots\nid,time\n,ms\n1,2000\n")
        assert next_line(process.stdout) == "2 2 0 0 0 0 0 1\n"


@pytest.mark.parametrize("command", ["transform base shifted", "publish a b -", "joints -"])
@pytest.mark.parametrize("option", ["x=1,y", "x,,z", "1,2"])
def test_a_malformed_columns_option_is_a_usage_error(command, option, daemon):
    assert "--columns" in failure(daemon, 2, *command.split(), "--columns", option, input="")


def test_the_limits_are_named(daemon):
    arguments = ("transform", "base", "shifted")
    assert "16384 columns" in failure(daemon, 1, *arguments, input="x,y,z" + ",a" * 16382)
    assert "100 lines" in failure(daemon, 1, *arguments, input="title\n" * 101 + "1 2 3\n")
