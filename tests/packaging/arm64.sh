#!/usr/bin/env bash
# Cross-compiles the checkout for arm64, and runs tests and the demo under QEMU. It works on a bare
# Debian, since the arm64 libraries would change this machine's packages.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [[ $1 != --inside ]]; then
    # shellcheck source=tests/packaging/engine.sh
    source tests/packaging/engine.sh
    use_base debian bookworm
    in_bare_root "$PWD" tests/packaging/arm64.sh --inside "$@"
    step "arm64 passed"
    exit
fi

# The arguments are the packages of a native build, of which the libraries are wanted for arm64.
libraries=()
for package; do
    [[ $package != *-dev ]] || libraries+=("$package:arm64")
done
dpkg --add-architecture arm64
apt-get update -qq
apt-get install -y -qq --no-install-recommends g++-aarch64-linux-gnu cmake ninja-build qemu-user \
    cyclonedds-tools pkgconf:arm64 check:arm64 libstdc++6:arm64 "${libraries[@]}" >/dev/null

CC=aarch64-linux-gnu-gcc CXX=aarch64-linux-gnu-g++ PKG_CONFIG=aarch64-linux-gnu-pkg-config \
    cmake -S . -B /tmp/build -G Ninja --log-level=WARNING -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64 \
    -DFRAMETREE_TESTS=ON -DFRAMETREE_WERROR=ON
cmake --build /tmp/build --parallel "$(nproc)" -- --quiet
ctest --test-dir /tmp/build --output-on-failure --no-tests=error --parallel "$(nproc)" \
    --tests-regex '^(math|tree|proto)_'

mkdir /tmp/emulated
for program in /tmp/build/bin/*; do
    printf '#!/bin/sh\nexec qemu-aarch64 %s "$@"\n' "$program" >"/tmp/emulated/${program##*/}"
    chmod +x "/tmp/emulated/${program##*/}"
    "/tmp/emulated/${program##*/}" --version
done
PATH=/tmp/emulated:$PATH docs/examples/demo.sh | tail -n 1
