#!/bin/sh
# Keeps the arm of arm.urdf moving, about 50 times a second. Arguments go to frametree.
set -eu

# The pipeline runs in the background so that a signal is handled at once. awk ends with its reader.
trap 'kill ${!:-} 2>/dev/null || true; wait; exit 0' INT TERM

LC_ALL=C awk 'BEGIN {
    for (t = 0; !system("sleep 0.02"); t += 0.02) {
        printf "shoulder_pan=%f shoulder_lift=%f elbow=%f ", 0.9 * sin(0.5 * t) + 0.5,
            0.3 * sin(0.7 * t) + 0.1, 0.4 * sin(0.9 * t) - 0.3
        printf "wrist_1=%f wrist_2=%f wrist_3=%f gripper=%f\n", 0.5 * sin(1.1 * t) + 0.6,
            0.8 * sin(0.6 * t), 1.5 * sin(0.8 * t), 0.015 + 0.015 * sin(2 * t)
        fflush()
    }
}' | frametree --name wave "$@" joints - &
wait $!
