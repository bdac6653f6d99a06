# Sourced in the guest: a Pi's header, I2C bus and sound card, from the kernel's own simulators.
set -e
modprobe -a configfs gpio-sim i2c-dev i2c-sink snd-aloop
mount -t configfs configfs /sys/kernel/config
mount -t tracefs tracefs /sys/kernel/tracing

CHIPS=/sys/kernel/config/gpio-sim

add_chip() { # name, label
  mkdir -p "$CHIPS/$1/bank"
  echo 54 >"$CHIPS/$1/bank/num_lines"
  echo "$2" >"$CHIPS/$1/bank/label"
  echo 1 >"$CHIPS/$1/live"
}

# The machine has a gpiochip0 of its own. With these the header is gpiochip15, as on some Pi 5 kernels.
for number in $(seq 14); do add_chip "other$number" "gpio-brcmstb@$number"; done
add_chip header pinctrl-rp1
export HEADER
HEADER=/sys/devices/platform/$(cat $CHIPS/header/dev_name)/$(cat $CHIPS/header/bank/chip_name)
