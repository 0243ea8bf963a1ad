#!/bin/sh
# Sees that the daemon has a token, then becomes it. Any other command is run as it is.
set -eu

# With TLS the daemon listens here too, because its certificate need not name 127.0.0.1.
socket=/dev/shm/frametree.sock

case ${1--} in
-*) set -- frametreed "$@" ;;
health)
    [ ! -S $socket ] || export FRAMETREE_SERVER=unix:$socket
    frametree --reply-timeout 3 info >/dev/null || exit 1
    exit 0
    ;;
esac
[ "$1" = frametreed ] || exec "$@"
case " $* " in
*" --help "* | *" -h "* | *" --version "* | *" --backup"*) exec "$@" ;;
esac

case " $* ${FRAMETREE_TLS_CERT:+--tls-cert}" in
*" --listen"*"--tls-cert"* | *" --tls-cert"*" --listen"*) set -- "$@" --listen unix:$socket ;;
*" --tls-cert"*)
    [ "${FRAMETREE_LISTEN-}" != 0.0.0.0:7311 ] || FRAMETREE_LISTEN=tls:0.0.0.0:7311
    export FRAMETREE_LISTEN="${FRAMETREE_LISTEN:+$FRAMETREE_LISTEN,}unix:$socket"
    ;;
esac

umask 077
kept=/var/lib/frametree/token

if [ -n "${FRAMETREE_TOKEN-}" ]; then
    # The daemon takes a token only from a file. This one is in memory, and goes with the container.
    export FRAMETREE_TOKEN_FILE=/dev/shm/frametree-token
    printf '%s\n' "$FRAMETREE_TOKEN" >"$FRAMETREE_TOKEN_FILE"
elif [ "${FRAMETREE_TOKEN_FILE-}" = $kept ]; then
    if [ ! -s $kept ]; then
        if [ ! -w "${kept%/*}" ]; then
            echo "frametreed: user $(id -u) cannot write to ${kept%/*}: chown it, or use --user" >&2
            exit 1
        fi
        od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >$kept.new
        echo >>$kept.new
        sync $kept.new
        mv $kept.new $kept
    fi
    case ${FRAMETREE_ALLOW_ANONYMOUS-} in
    1 | true | yes) unset FRAMETREE_TOKEN_FILE ;;
    *) echo "frametreed: clients need the token; to read it: docker exec CONTAINER cat $kept" >&2 ;;
    esac
fi
exec "$@"
