#!/usr/bin/env bash
# One robot of the fleet demo: a daemon, a moving arm, and frametree-fleet.
# Usage: fleet-robot.sh NAME NATS_URL FOLDER
set -euo pipefail
examples=$(cd "$(dirname "$0")" && pwd)
name=$1 broker=$2 folder=$3

unset "${!FRAMETREE_@}"
export FRAMETREE_SERVER=unix:$folder/$name.socket
# shellcheck source=docs/examples/processes.sh
source "$examples/processes.sh"

start frametreed --db "$folder/$name.db" --listen "$FRAMETREE_SERVER" >/dev/null
until frametree info &>/dev/null; do
    kill -0 "${processes[0]}"
    sleep 0.05
done
frametree load "$examples/arm.urdf" >/dev/null
start "$examples/wave.sh"
start frametree-fleet --nats "$broker" --name "$name"
wait -n
