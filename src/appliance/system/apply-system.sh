#!/bin/sh
# apply-system REQUEST CONNECTION: sets the time zone and Wi-Fi, as root. Root never runs Pika's executable, which
# updates can replace, and it checks every line that Pika wrote. src/appliance/system-settings.ts writes the request.
set -eu
export LC_ALL=C
connection=$2
umask 077

check() {
  [ -z "$2" ] || printf '%s\n' "$2" | grep -Eqx "$3" || {
    echo "The $1 in Pika's request is malformed." >&2
    exit 1
  }
}

describe_connection() {
  printf '%s\n' '[connection]' id=pika uuid=7b0c5a52-6d1e-4f0b-9a55-70696b610001 type=wifi autoconnect-priority=10 \
    autoconnect-retries=0 '[wifi]' "ssid=$ssid" "hidden=$hidden" powersave=2
  [ -z "$password" ] || printf '%s\n' '[wifi-security]' key-mgmt=wpa-psk "psk=$password"
}

apply() {
  { read -r zone && read -r country && read -r ssid && read -r hidden && read -r password; } <<END || true
$request
END
  check "time zone" "$zone" '[A-Za-z][A-Za-z0-9_+/-]{0,99}'
  check country "$country" '[A-Z]{2}'
  check "network name" "$ssid" '([0-9]{1,3};){1,32}'
  check "hidden flag" "$hidden" 'true|false'
  check password "$password" '[^[:cntrl:] ]{8,255}'

  if [ -n "$zone" ] && [ "$zone" != "$(timedatectl show --property=Timezone --value)" ]; then
    timedatectl set-timezone "$zone" || echo "The system does not know the time zone $zone." >&2
  fi

  if [ -z "$ssid" ]; then
    [ ! -e "$connection" ] || { rm "$connection" && nmcli connection reload; }
  elif ! describe_connection | cmp -s - "$connection"; then
    describe_connection >"$connection.tmp"
    sync "$connection.tmp"
    mv "$connection.tmp" "$connection"
    nmcli connection reload
    # With the radio still off, NetworkManager joins by itself once it is on.
    nmcli --wait 0 connection up id pika || true
  fi

  # raspi-config rewrites cmdline.txt, so it runs only for a new country or a radio that is off.
  if [ -n "$country" ]; then
    if [ "$(raspi-config nonint get_wifi_country)" != "$country" ] || [ "$(nmcli radio wifi)" != enabled ]; then
      raspi-config nonint do_wifi_country "$country"
    fi
  fi
}

# systemd does not report a change that comes while this runs.
applied=none
while request=$(dd if="$1" iflag=nofollow,nonblock bs=1024 count=1 status=none) && [ "$request" != "$applied" ]; do
  zone='' country='' ssid='' hidden='' password=''
  apply
  applied=$request
done
