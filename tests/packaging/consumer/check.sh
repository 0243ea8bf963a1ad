#!/usr/bin/env bash
# check.sh FOLDER pkg-config
# check.sh FOLDER cmake [OPTION...]
# Builds these programs in the folder, and runs each against the daemon at $FRAMETREE_SERVER.
set -euo pipefail
cd "$(dirname "$0")"
out=$1
mkdir -p "$out"

if [[ $2 == cmake ]]; then
    cmake -S . -B "$out" -G Ninja --log-level=WARNING "${@:3}" >/dev/null
    cmake --build "$out" --parallel "$(nproc)" >"$out/log" || { cat "$out/log" && exit 1; }
else
    for each in "cc client.c frametree" "c++ client.cpp frametree" "cc math.c frametree-math"; do
        read -r compiler source package <<<"$each"
        read -ra shared < <(pkg-config --cflags --libs "$package")
        read -ra static < <(pkg-config --cflags --libs --static "$package")
        "$compiler" -Wall -Wextra -Wpedantic -Werror "$source" -o "$out/${source/./_}" \
            "${shared[@]}" -Wl,-rpath,"$(pkg-config --variable libdir "$package")"
        # glibc warns that a static getaddrinfo needs its shared libraries.
        "$compiler" -static "$source" -o "$out/${source/./_}_static" "${static[@]}" 2>"$out/log" ||
            { cat "$out/log" && exit 1; }
    done
fi

for program in "$out"/{client_c,client_cpp,math_c}{,_static}; do
    said=$("$program")
    echo "${program##*/}: $said"
    [[ $said == "1 2 3" ]]
done
