#!/bin/sh
# The pika command: runs the version in use as Pika's own user, with the service's settings and state.
set -eu
[ "$(id -u)" = 0 ] || exec sudo "$0" "$@"
if [ "${1:-} ${2:-}" = "service remove" ]; then
  shift 2
  exec /usr/lib/pika/remove "$@"
fi
set -a
. /usr/lib/pika/environment
PIKA_MODELS=$PIKA_SLOTS/current/models
as_pika="setpriv --reuid=_pika --regid=_pika --init-groups --no-new-privs"
$as_pika test -r "$PWD" || cd /
exec $as_pika "$PIKA_SLOTS/current/pika" "$@"
