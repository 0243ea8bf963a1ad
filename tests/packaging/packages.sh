#!/usr/bin/env bash
# Tries the .deb and the wheel of build/packages, and FetchContent on the last commit, each on a
# bare copy of this machine's release.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/packaging/engine.sh
source tests/packaging/engine.sh
# shellcheck source=/dev/null
source /etc/os-release
use_base "$ID" "$VERSION_CODENAME"

given=$work/given
mkdir "$given"
cp -r build/packages/*.{deb,whl} tests/packaging/{consumer,as_user.sh} "$given"
git clone --quiet --bare . "$given/frametree.git"

step "The .deb and the wheel"
in_bare_root "$given" ./as_user.sh installed
step "FetchContent"
in_bare_root "$given" ./as_user.sh fetched "$(git rev-parse HEAD)"
step "The packages passed:"
ls build/packages/*.{deb,whl}
