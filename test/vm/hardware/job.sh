# Run in the guest: an owner's evening with the executable. Each "seen" line is a fact for the test to judge.
. ./board.sh
export PIKA_HOME=/tmp/home PIKA_MODELS=/share/models
ln -s /proc/self/fd /dev/fd
cp pika /tmp/pika
mkdir $PIKA_HOME
cp pika.toml $PIKA_HOME
LOG=/tmp/log
LOOPBACK=/sys/bus/platform/drivers/snd_aloop
trap 'cp $LOG log.jsonl' EXIT

seen() { echo "seen $*"; }
relay() { cat "$HEADER/sim_gpio17/value"; }
# Waits for the next line of Pika's log that matches.
await() {
  local line
  while read -r -t 90 line <&3; do
    echo "$SECONDS s: $line"
    [[ $line =~ $1 ]] && return
  done
  echo "The log never said $1"
  return 1
}
say() {
  echo pull-down >"$HEADER/sim_gpio21/pull"
  until [ "$(cat "$HEADER/sim_gpio20/value")" = 1 ]; do sleep 0.1; done
  aplay -q -D plughw:Loopback,1 -B 3000000 "$1"
  sleep 0.5
  echo pull-up >"$HEADER/sim_gpio21/pull"
  await '"event":"turn"'
}
# Calls the console's API with a method and path, and a body. Prints the answer.
api() {
  local port
  port=$(grep -oP '"id":"console".*http://[^/]*:\K\d+' $LOG | head -1)
  exec 4<>"/dev/tcp/127.0.0.1/$port"
  printf '%s\r\n' "$1 HTTP/1.1" "Host: 127.0.0.1:$port" "Authorization: Bearer $TOKEN" "Connection: close" \
    "Content-Type: application/json" "Content-Length: ${#2}" "" >&4
  printf %s "$2" >&4
  tail -1 <&4
}
# What a control in the console does.
work() { api "POST /api/device" "$1"; }
state() { work "{\"name\":\"$1\"}" | grep -oP ': \K\w+'; }
garage() { work "{\"name\":\"Garage\",\"change\":{\"position\":$1},\"yes\":$2}" | sed 's/,"message.*//'; }

echo 64 >/sys/kernel/tracing/buffer_size_kb
echo 1 >/sys/kernel/tracing/events/gpio/gpio_value/enable
echo 1 >/sys/kernel/tracing/events/gpio/gpio_direction/enable

# The loopback takes its format from whoever opens it first, so Pika finds a card with only 48 kHz stereo.
aplay -q -D hw:Loopback,1 -t raw -f S16_LE -r 48000 -c 2 /dev/zero &
HOLDER=$!
: >$LOG
exec 3< <(tail -f $LOG)
/tmp/pika run --hardware --json --port 0 >>$LOG &
PIKA=$!
await '"event":"ready"'
until grep -q RUNNING /proc/asound/Loopback/pcm0c/sub0/status; do sleep 0.2; done
kill $HOLDER
seen capture "$(grep -E '^(rate|channels)' /proc/asound/Loopback/pcm0c/sub0/hw_params | cut -d' ' -f2 | xargs)"
seen relay at start "$(relay)"

say on.wav
seen relay after on "$(relay)"
# The reply appears word by word, and stays for a while.
sleep 4
cat /proc/i2c-sink >first-press.i2c

echo snd_aloop.0 >$LOOPBACK/unbind
await '"event":"trouble","part":"microphone"'
echo 0 >/sys/module/i2c_sink/parameters/address
await '"event":"trouble","part":"display"'
echo 0x3d >/sys/module/i2c_sink/parameters/address
await '"event":"mended","part":"display"'
echo snd_aloop.0 >$LOOPBACK/bind
await '"event":"mended","part":"microphone"'
say off.wav
seen relay after off "$(relay)"

TOKEN=$(/tmp/pika pair --token job)
seen leak "$(state Leak)"
echo pull-down | tee "$HEADER"/sim_gpio{23,24}/pull
sleep 0.5
seen leak "$(state Leak)"
seen garage "$(state Garage)"
seen close when closed "$(garage 0 true)"
seen open with no yes "$(garage 100 false)"
# The opener: at a pulse, the door leaves its contact.
(
  until [ "$(cat "$HEADER/sim_gpio22/value")" = 1 ]; do sleep 0.05; done
  echo pull-up >"$HEADER/sim_gpio23/pull"
) &
seen open "$(garage 100 true)"
seen open again "$(garage 100 true)"
seen garage "$(state Garage)"

api "PATCH /api/settings" '{"edits":[{"path":["wake","phrases"],"value":["marmalade"]}]}' >/dev/null
until api "GET /api/state" "" | grep -q '"listening":"phrase"'; do sleep 0.2; done
sleep 1
aplay -q -D plughw:Loopback,1 -B 3000000 woken.wav
await '"event":"turn"'
seen relay after a phrase "$(relay)"
echo pull-down >"$HEADER/sim_gpio26/pull"
until grep -q closed /proc/asound/Loopback/pcm0c/sub0/status; do sleep 0.2; done
seen card closed "$(api "GET /api/state" "" | grep -oP '"microphone_muted":"\K\w+')"
echo pull-up >"$HEADER/sim_gpio26/pull"
until grep -q RUNNING /proc/asound/Loopback/pcm0c/sub0/status; do sleep 0.2; done

/tmp/pika doctor --hardware --json button microphone >busy.jsonl || true
kill $PIKA
wait $PIKA
seen holders after exit "$(gpioinfo --chip gpiochip15 | grep -c consumer)" "$(head -1 /proc/asound/Loopback/pcm0c/sub0/status)"
cat /proc/i2c-sink >all.i2c
cat /sys/kernel/tracing/trace >gpio.trace

setpriv --reuid 65534 --regid 65534 --clear-groups env PIKA_HOME=/tmp/nobody \
  /tmp/pika doctor --hardware --json --config /tmp/home/pika.toml button display microphone >denied.jsonl || true

# A plain file stands in for the registers, which shows what rpio writes to them.
printf 'Raspberry Pi 4 Model B Rev 1.4\0' >/tmp/model
mount --bind /tmp/model /proc/device-tree/model
head -c 4096 /dev/zero >/dev/gpiomem
printf '[gpio]\nbackend = "rpio"\nled = 20\n' >/tmp/rpio.toml
/tmp/pika doctor --config /tmp/rpio.toml led
cp /dev/gpiomem registers
