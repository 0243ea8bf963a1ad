#!/usr/bin/env bash
# The half of packages.sh that runs on the bare system, among the files that it was given.
set -euo pipefail
export FRAMETREE_SERVER=unix:/tmp/socket

get() { apt-get install -y -qq --no-install-recommends "$@" >/dev/null; }

# serve PROGRAM. The daemon ends with the container.
serve() {
    local line
    read -r line < <("$1" --db /tmp/frames.db --listen $FRAMETREE_SERVER)
    echo "$line"
}

installed() {
    echo "-- With only what the package asks for"
    get ./frametree_*.deb
    dpkg-query -W -f 'Depends: ${Depends}\n' frametree
    for program in /usr/bin/frametree*; do "$program" --version; done
    serve frametreed
    dpkg-deb --extract frametree_*.deb /tmp/unpacked # a slim image leaves out share/doc
    local examples=/tmp/unpacked/usr/share/doc/frametree/examples
    $examples/demo.sh | tail -n 1

    get gcc g++ libc6-dev cmake ninja-build pkg-config libmsgpack-dev python3-venv python3-numpy \
        python3-msgpack
    echo "-- find_package"
    consumer/check.sh /tmp/found cmake
    echo "-- pkg-config"
    consumer/check.sh /tmp/configured pkg-config

    echo "-- The wheel"
    python3 -m venv --system-site-packages /tmp/venv
    /tmp/venv/bin/pip install --quiet --no-index frametree-*.whl
    /tmp/venv/bin/python $examples/deskew.py
    /tmp/venv/bin/python $examples/quickstart.py | tee /tmp/printed
    grep -q '0\.5' /tmp/printed

    echo "-- Removal leaves nothing"
    apt-get purge -y -qq frametree >/dev/null
    find /usr /etc -iname '*frametree*' | tee /tmp/left
    [[ ! -s /tmp/left ]]
}

# fetched COMMIT
fetched() {
    get gcc g++ libc6-dev cmake ninja-build git libmsgpack-dev
    git config --global --add safe.directory '*'
    # Only the daemon is wanted from the package, and none of its dependencies' headers.
    get ./frametree_*.deb
    serve frametreed
    apt-get purge -y -qq frametree >/dev/null
    consumer/check.sh /tmp/fetched cmake "-DREPOSITORY=file://$PWD/frametree.git" "-DTAG=$1"
    echo "-- The user's settings and install are left alone"
    grep -x 'CMAKE_BUILD_TYPE:STRING=' /tmp/fetched/CMakeCache.txt
    cmake --install /tmp/fetched --prefix /tmp/prefix
    [[ ! -e /tmp/prefix && ! -e /tmp/fetched/compile_commands.json ]]
}

apt-get update -qq
"$@"
