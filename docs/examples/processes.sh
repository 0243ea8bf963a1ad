# shellcheck shell=bash
# Sourced by the scripts of the fleet demo, which stop whatever they have started.
processes=()

# Each goes to the front of the list, so that clients are stopped before their servers.
start() {
    "$@" &
    processes=($! "${processes[@]}")
}

stop_all() {
    trap '' INT TERM
    for process in "${processes[@]}"; do
        kill "$process" 2>/dev/null || true
        wait "$process" || true
    done
}

trap stop_all EXIT
trap 'exit 0' INT TERM
