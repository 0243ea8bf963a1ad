# shellcheck shell=bash
# Sourced by the checks that need a container or a bare system. They use Docker where an engine
# answers, and otherwise podman as root, on a system that debootstrap makes from apt's mirror.

work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT

step() { printf '\n== %s\n' "$*"; }

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

if docker info >/dev/null 2>&1; then
    engine=(docker) limits=()
else
    # These also suit a host on which crun does not start and limits cannot be raised.
    # podman would log the absence of systemd at each step, and only netavark resolves names.
    engine=(podman --runtime runc --log-level fatal --network-backend netavark)
    limits=(--ulimit nofile=4096:4096 --ulimit nproc=1024:1024)
fi

# bootstrap DISTRIBUTION RELEASE IMAGE
bootstrap() {
    local mirror components=main
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Origin: ${1^}" "Release: $2" | sed -n 1p)
    [[ $1 == ubuntu ]] && components+=,universe
    # debootstrap mounts /proc and more. In a private namespace they are gone when it ends, so
    # deleting the folder cannot reach the host's.
    unshare --mount --propagation private debootstrap --variant=minbase \
        --components="$components" "$2" "$work/root" ${mirror:+"$mirror"} >"$work/log" ||
        fail "debootstrap: $(tail "$work/log")"
    rm -f "$work"/root/var/cache/apt/archives/*.deb
    tar -C "$work/root" -c . | "${engine[@]}" import --quiet - "$3" >/dev/null
}

# use_base DISTRIBUTION RELEASE sets $base to an image of that system with nothing added.
use_base() {
    local distribution=$1 release=$2
    if [[ ${engine[0]} == docker ]]; then
        base=$distribution:$release
        return
    fi
    base=localhost/frametree-base:$release
    if ! "${engine[@]}" image exists "$base"; then
        step "Making a bare $distribution $release, kept as the image $base"
        bootstrap "$distribution" "$release" "$base"
    fi
}

# in_bare_root FOLDER COMMAND... runs the command on a throwaway copy of $base, with the folder
# at /given, read-only. Its mounts are its own; the network is the host's, for apt.
in_bare_root() {
    "${engine[@]}" run --rm "${limits[@]}" --network host --shm-size 1g --volume "$1:/given:ro" \
        --env DEBIAN_FRONTEND=noninteractive --workdir /given "$base" "${@:2}"
}
