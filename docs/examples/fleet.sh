#!/usr/bin/env bash
# Starts a broker, three moving robots and a hub on loopback, and shows one robot from another.
set -euo pipefail
examples=$(cd "$(dirname "$0")" && pwd)
PATH=$PATH:/usr/sbin

for program in nats-server frametree-fleet; do
    if ! command -v $program >/dev/null; then
        echo "$program is missing: install nats-server and libnats-dev, and build again" >&2
        exit 1
    fi
done

work=$(mktemp -d)
unset "${!FRAMETREE_@}"
export FRAMETREE_SERVER=unix:$work/hub.socket
# shellcheck source=docs/examples/processes.sh
source "$examples/processes.sh"
trap 'stop_all; rm -rf "$work"' EXIT

step() { printf '\n# %s\n' "$*"; }

show() {
    echo "\$ $*"
    "$@"
}

# wait_for TEXT LOG waits until the newest process has written the text.
wait_for() {
    until grep -q "$1" "$2"; do
        kill -0 "${processes[0]}" 2>/dev/null || { cat "$2" >&2 && exit 1; }
        sleep 0.05
    done
}

step "Start a broker."
start nats-server -a 127.0.0.1 -p -1 -js -sd "$work/broker" &>"$work/broker.log"
wait_for "Server is ready" "$work/broker.log"
broker=nats://$(sed -n 's/.*Listening for client connections on //p' "$work/broker.log")
echo "It is at $broker."

step "Start three robots, each with a daemon, a moving arm and frametree-fleet."
for name in r1 r2 r3; do
    start "$examples/fleet-robot.sh" $name "$broker" "$work" 2>>"$work/robots.log"
done

step "Start a hub that follows them all, and say where each robot stands."
start frametreed --db "$work/hub.db" --listen "$FRAMETREE_SERVER" &>"$work/hub.log"
wait_for "listening on" "$work/hub.log"
echo "\$ frametree-fleet --nats $broker --name hub --follow '*' &"
start frametree-fleet --nats "$broker" --name hub --follow '*'
show frametree set r1/base site --xyz 0 0 0
show frametree set r2/base site --xyz 2 0 0
show frametree set r3/base site --xyz 0 2 0
for name in r1 r2 r3; do
    frametree lookup site $name/tool --max-age 1 --wait 30 >/dev/null ||
        { cat "$work/robots.log" >&2 && exit 1; }
done

step "Where is robot 2's tool, seen from robot 1's camera?"
show frametree lookup r1/camera r2/tool

step "They keep moving until Ctrl-C. In another terminal, try:"
echo "  $(command -v frametree) -s $FRAMETREE_SERVER view"
echo
echo "\$ frametree watch r1/camera r2/tool r3/tool --max-rate 1"
start frametree watch r1/camera r2/tool r3/tool --max-rate 1
wait -n
