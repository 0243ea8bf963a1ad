#!/usr/bin/env bash
# bare.sh COMMAND... runs those commands of ./dev in a clone of the last commit, on a bare Debian.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/packaging/engine.sh
source tests/packaging/engine.sh
use_base debian bookworm

git clone --quiet . "$work/frametree"
# shellcheck disable=SC2016
in_bare_root "$work/frametree" sh -ec \
    'cp -r /given /root/frametree; cd /root/frametree; for each; do ./dev "$each"; done' sh "$@"
step "Passed on a bare Debian: $*"
