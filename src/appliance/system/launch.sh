#!/bin/sh
# Chooses the slot to start, and goes back when a new version does not prove itself. Updates never replace this
# script, so going back needs nothing from the new executable. src/update/slots.ts describes the files.
#   launch           start Pika
#   launch stopped   after Pika has ended: systemd says how in SERVICE_RESULT and EXIT_STATUS
set -u
cd "$PIKA_SLOTS" || exit 1
most_attempts=3
seconds_allowed=${PIKA_TRIAL_SECONDS:-300}

# The first reason is the cause; later ones are its effects.
reject() {
  mkdir -p rejected
  [ -e "rejected/$version" ] || echo "$1" >"rejected/$version"
}

is_program() {
  [ -x "$1" ] && case $(od -An -N4 -tx1 "$1") in " 7f 45 4c 46" | " 23 21 "*) true ;; *) false ;; esac
}

# The old version takes these back if the new one saves them in a format that it can't read.
keep_state() {
  mkdir -p current/state
  for file in "$PIKA_HOME"/*.json "$PIKA_HOME"/*.toml; do
    [ ! -f "$file" ] || cp -p "$file" current/state/
  done
  find current/state -exec sync {} +
}

end_trial_when_late() {
  waited=0
  while [ -L trial ] && kill -0 $$ 2>/dev/null; do
    if [ "$waited" -ge "$seconds_allowed" ]; then
      reject "It did not get ready in $seconds_allowed seconds."
      kill -KILL $$
      return
    fi
    sleep 1
    waited=$((waited + 1))
  done
}

start() {
  PIKA_SLOT=$(readlink "$1")
  export PIKA_SLOT PIKA_MODELS="$PIKA_SLOTS/$PIKA_SLOT/models"
  cd "$PIKA_HOME" && exec "$PIKA_SLOTS/$PIKA_SLOT/pika" run
  exit 1
}

version=$(cat trial/version 2>/dev/null)
: "${version:=unknown}"

if [ "${1:-}" = stopped ]; then
  # With no attempt made, it was the old version that ended.
  [ -L trial ] && [ -s attempts ] || exit 0
  case $SERVICE_RESULT in
    success) ;;
    timeout | watchdog) reject "It stopped responding." ;;
    oom-kill) reject "It ran out of memory." ;;
    signal | core-dump) reject "It crashed (signal ${EXIT_STATUS:-unknown})." ;;
    *) reject "It quit at start (status ${EXIT_STATUS:-unknown})." ;;
  esac
  exit 0
fi

if [ -L trial ]; then
  # A power cut is not the new version's fault, unless it keeps happening.
  attempts=$(cat attempts 2>/dev/null)
  [ "${#attempts}" -lt "$most_attempts" ] || reject "The Pi went down each of the $most_attempts times that it started."
  is_program trial/pika || reject "It is not an executable."
  if [ -e "rejected/$version" ]; then
    echo "Going back from $version. $(cat "rejected/$version")"
    sync "rejected/$version" rejected
    mv -T trial went-back
    sync .
  # On a card too full to count the attempt, the old version runs.
  elif { [ -n "$attempts" ] || keep_state; } && printf x >>attempts && sync attempts .; then
    echo "Trying $version."
    (end_trial_when_late &)
    start trial
  fi
fi
start current
