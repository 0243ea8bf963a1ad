#!/usr/bin/env bash
# Loads an arm, moves it, restarts the daemon, and shows that the pose survived.
# With --view, it then keeps the arm moving and serves the 3D view; more arguments go to the viewer.
set -euo pipefail
examples=$(cd "$(dirname "$0")" && pwd)

if (($#)) && [[ $1 != --view ]]; then
    echo "usage: demo [--view [VIEWER OPTION...]]" >&2
    exit 2
fi

work=$(mktemp -d)
daemon='' helpers=()
unset "${!FRAMETREE_@}"
export FRAMETREE_SERVER=unix:$work/socket

finish() {
    # The daemon goes last, so that its clients do not report its absence.
    for process in "${helpers[@]}" $daemon; do
        kill "$process" 2>/dev/null || true
        wait "$process" || true
    done
    rm -rf "$work"
}
trap finish EXIT

step() { printf '\n# %s\n' "$*"; }

show() {
    echo "\$ $*"
    "$@"
}

start_daemon() {
    frametreed --db "$work/demo.db" --listen "$FRAMETREE_SERVER" >"$work/ready" &
    daemon=$!
    read -r line <"$work/ready"
    echo "frametreed is $line"
}

mkfifo "$work/ready"
cd "$examples"

step "Start a daemon, and load an arm."
start_daemon
show frametree load arm.urdf

step "Move it."
show frametree joints --deg shoulder_pan=30 shoulder_lift=-40 elbow=65 wrist_1=-30 wrist_2=45 \
    wrist_3=0 gripper=0.02
show frametree tree
show frametree world tool
before=$(frametree world tool --matrix | tail -n 4)

step "Restart the daemon, and ask again."
kill "$daemon"
wait "$daemon"
start_daemon
show frametree world tool
if [[ $(frametree world tool --matrix | tail -n 4) != "$before" ]]; then
    echo "The pose has changed." >&2
    exit 1
fi
step "The pose survived the restart."

if (($#)); then
    step "The arm keeps moving. Open the address below; Ctrl-C stops."
    ./wave.sh &
    helpers+=($!)
    frametree view --model arm.urdf "${@:2}" &
    helpers+=($!)
    wait $!
fi
