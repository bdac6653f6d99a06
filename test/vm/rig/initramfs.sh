#!/bin/busybox sh
# Mounts the root and the host's folder, then starts init= from the kernel's command line, or systemd.
/bin/busybox --install -s /bin
mount -t devtmpfs devtmpfs /dev
mount -t proc proc /proc
for module in $(cat /modules/order); do insmod "/modules/$module"; done

init=/usr/lib/systemd/systemd
for word in $(cat /proc/cmdline); do
  case $word in
    root=*) disk=${word#root=} ;;
    init=*) init=${word#init=} ;;
  esac
done
until [ -b "$disk" ]; do sleep 0.1; done
mount -t ext4 "$disk" /root
mkdir -p /root/share
mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000,cache=mmap share /root/share
[ -d /root/share/.overlay ] && cp -dR /root/share/.overlay/. /root/
umount /proc
mount --move /dev /root/dev
exec switch_root /root "$init"
