#!/usr/bin/env bash
# Builds the image `frametree` and uses it as docs/reference/docker.md says, from outside with build/bin.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/packaging/engine.sh
source tests/packaging/engine.sh
unset "${!FRAMETREE_@}"
PATH=$PWD/build/bin:$PATH
name=frametree-check-$$

if [[ ${1-} != --built ]]; then
    options=() apart=()
    if [[ ${engine[0]} == podman ]]; then
        use_base debian bookworm
        options=(--network host --build-arg "BASE=$base" --format docker) # OCI has no health check
    fi
    step "Building the image"
    "${engine[@]}" build --quiet "${options[@]}" -f docker/Dockerfile -t frametree .
    "${engine[@]}" build --quiet "${options[@]}" -f docker/nats.Dockerfile -t frametree-nats docker
    # podman's bridge and firewall rules then go into a network namespace that ends with this run.
    [[ ${engine[0]} == docker ]] || apart=(unshare --net)
    "${apart[@]}" tests/packaging/container.sh --built
    exit
fi

if [[ ${engine[0]} == docker ]]; then
    compose=(docker compose)
else
    ip link set lo up
    compose=(podman-compose "--podman-args=${engine[*]:1}" "--podman-run-args=${limits[*]}")
fi
compose+=(-p "$name")

finish() {
    local container
    for container in $("${engine[@]}" ps --all --quiet --filter "name=^${name}([-_]|$)"); do
        (($1 == 0)) || "${engine[@]}" logs --tail 20 "$container"
        "${engine[@]}" rm --force --volumes "$container" >/dev/null
    done
    "${engine[@]}" volume rm "$name" "${name}_data" "${name}_hub" &>/dev/null || true
    "${engine[@]}" network rm "${name}_default" &>/dev/null || true
    rm -rf "$work"
}
trap 'finish $?' EXIT

eventually() {
    local deadline=$((SECONDS + 60))
    until "$@" &>"$work/said"; do
        ((SECONDS < deadline)) || fail "$*: $(<"$work/said")"
        sleep 0.5
    done
}

inside() { "${engine[@]}" exec "$name" "$@"; }
inspect() { "${engine[@]}" inspect --type container --format "$1" "$name"; }

healthy() {
    if [[ ${engine[0]} == podman ]]; then
        "${engine[@]}" healthcheck run "$name" # only systemd would run it unasked
    else
        [[ $(inspect '{{.State.Health.Status}}') == healthy ]]
    fi
}
unhealthy() { ! healthy; }

# start [RUN OPTION...]
start() {
    "${engine[@]}" run --detach "${limits[@]}" --name "$name" --publish 127.0.0.1::7311 \
        --volume "$name:/var/lib/frametree" "$@" frametree >/dev/null
    FRAMETREE_SERVER=$("${engine[@]}" port "$name" 7311/tcp)
    export FRAMETREE_SERVER
    eventually healthy
}

stop() {
    "${engine[@]}" stop "$name" >/dev/null
    [[ $(inspect '{{.State.ExitCode}}') == 0 ]] || fail "the daemon did not stop cleanly"
    "${engine[@]}" rm "$name" >/dev/null
}

denied() { [[ $(frametree "$@" tree 2>&1) == *denied* ]]; }
tool() { frametree --token-file "$work/token" world tool --matrix | tail -n 4; }

step "A first run makes a token, and turns strangers away"
start
"${engine[@]}" logs "$name" &>"$work/log"
grep 'cat /var/lib/frametree/token' "$work/log"
inside cat /var/lib/frametree/token >"$work/token"
grep -qFf "$work/token" "$work/log" && fail "the token is in the log"
denied || fail "a client with no token got in"
[[ $(inside cat /proc/1/comm) == frametreed ]] || fail "the daemon is not process 1"
[[ $(inside stat -c %u /proc/1) != 0 ]] || fail "the daemon is root"
inside sh -c '! command -v cc && ! command -v gcc' || fail "the image has a compiler"

step "A robot is loaded and moved from outside"
frametree --token-file "$work/token" load docs/examples/arm.urdf
at_rest=$(tool)
frametree --token-file "$work/token" joints shoulder_pan=0.5 elbow=1.2
moved=$(tool)
[[ $moved != "$at_rest" ]] || fail "the arm did not move"

step "A new container finds the same pose and token on the volume"
stop
start --read-only --cap-drop ALL --env FRAMETREE_MAX_FRAMES=4321
[[ $(tool) == "$moved" ]] || fail "the pose has changed"
echo "$moved"
[[ $(inside frametree info) == *4321* ]] || fail "a variable was ignored"
inside frametreed --backup copy.db

step "The health check fails when the daemon does not answer"
"${engine[@]}" kill --signal STOP "$name" >/dev/null
eventually unhealthy
"${engine[@]}" kill --signal CONT "$name" >/dev/null
stop

step "A given token replaces the kept one; anonymous access must be asked for"
start --read-only --env FRAMETREE_TOKEN=given
FRAMETREE_TOKEN=given frametree tree >/dev/null
denied --token-file "$work/token" || fail "the kept token still works"
stop
start --env FRAMETREE_ALLOW_ANONYMOUS=1
frametree tree >/dev/null
stop

step "A mirror in a second container reads the daemon's shared memory"
# The image has no compiler, so the reader is built here. It needs nothing from the image.
cc -static -Iclient/include -Icore/include tests/client/lib/shared_reader.c build/lib/libframetree.a \
    "$(find /usr/lib -name 'libmsgpack*c.a' -print -quit)" -lssl -lcrypto -lm -pthread \
    -o "$work/reader" 2>"$work/log" || fail "$(<"$work/log")"
chmod 755 "$work/reader"
socket=unix:/var/lib/frametree/socket
start --read-only --cap-drop ALL --env FRAMETREE_TOKEN=given --env "FRAMETREE_LISTEN=0.0.0.0:7311,$socket"
FRAMETREE_TOKEN=given frametree publish cart world --xyz 7 0 0
[[ $("${engine[@]}" run --rm "${limits[@]}" --name "$name-reader" --network none --read-only \
    --cap-drop ALL --volume "$name:/var/lib/frametree" --volume "$work/reader:/reader:ro" \
    --env FRAMETREE_TOKEN=given --env "FRAMETREE_SERVER=$socket" frametree /reader cart) == $'shared\n7' ]] ||
    fail "the mirror did not read the sample from shared memory"
stop

step "The guide's commands work"
docker() {
    local options=()
    [[ $1 == run ]] && options=("${limits[@]}")
    command "${engine[@]}" "$1" "${options[@]}" "${@:2}"
}
"${engine[@]}" volume rm "$name" >/dev/null
# shellcheck disable=SC2016
sed -n '/^```sh docker$/,/^```$/{/^```/d;s/robot-frames/$name/g;p}' docs/guides/deploy.md >"$work/guide"
unset FRAMETREE_SERVER
# shellcheck source=/dev/null
(source "$work/guide") >"$work/log"
grep translation "$work/log" || fail "the guide printed no pose"
stop

step "The compose file shows a moving arm"
up() { "${compose[@]}" -f "$PWD/docker/$1" up --detach --no-build &>"$work/log" || fail "$(<"$work/log")"; }
up compose.yaml
service() { "${engine[@]}" ps --all --quiet --filter "name=^${name}[-_]$1"; }
viewer_url() { "${engine[@]}" logs "$(service viewer)" | grep -o 'http://.*' | tail -n 1; }
moving() { [[ $(tool) != "$moved" ]]; }
export FRAMETREE_SERVER=127.0.0.1:7311
eventually viewer_url
"${engine[@]}" exec "$(service daemon)" cat token >"$work/token"
eventually tool
for _ in 1 2; do
    moved=$(tool)
    eventually moving
done
[[ $(curl -fsS --noproxy '*' "$(viewer_url)api/frames") == *tool* ]] || fail "the viewer has no arm"
for each in viewer arm daemon; do
    "${engine[@]}" port "$(service $each)" | grep -v -- '-> 127.0.0.1:' && fail "$each is exposed"
    "${engine[@]}" stop "$(service $each)" >/dev/null
    [[ $("${engine[@]}" inspect --format '{{.State.ExitCode}}' "$(service $each)") == 0 ]] ||
        fail "$each did not stop cleanly"
done

step "The fleet's compose file joins three robots"
"${engine[@]}" rm "$(service viewer)" >/dev/null # Both files have a service of that name.
up compose.fleet.yaml
for robot in r2 r3; do
    eventually "${engine[@]}" exec "$(service 'hub[-_]1')" \
        frametree lookup r1/camera "$robot/tool" --max-age 1
done
eventually viewer_url
[[ $(curl -fsS --noproxy '*' "$(viewer_url)api/frames") == *r3/tool* ]] || fail "the viewer has no r3"

step "The image passed, under ${engine[0]}"
