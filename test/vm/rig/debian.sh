# Fetches and unpacks Debian packages of any architecture, with none of their scripts run and nothing installed here.
# Needs $work, a scratch folder.

suite=trixie
mirror=${PIKA_DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -m1 '/debian/$' || true)}
if [ -z "$mirror" ]; then
  echo "apt's sources name no Debian mirror. Set PIKA_DEBIAN_MIRROR to the address of one." >&2
  exit 1
fi

# apt_for ARCHITECTURE apt-get|apt-cache ARGUMENT...
apt_for() {
  local architecture=$1 tool=$2 state=$work/apt-$1
  shift 2
  "$tool" -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts="$state/none" \
    -o Dir::State="$state" -o Dir::State::Lists="$state/lists" -o Dir::State::status="$state/status" \
    -o Dir::Cache="$state" -o Dir::Cache::pkgcache=packages.bin -o APT::Architecture="$architecture" \
    -o APT::Architectures="$architecture" -o APT::Install-Recommends=false -o APT::Sandbox::User=root \
    -o Acquire::Languages=none -o Acquire::GzipIndexes=false -o Acquire::Retries=3 "$@"
}

read_index() {
  local state=$work/apt-$1
  mkdir -p "$state/lists/partial" "$state/none"
  : >"$state/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$state/sources.list"
  apt_for "$1" apt-get -qq --error-on=any update
}

# unpack_with_dependencies ARCHITECTURE FOLDER PACKAGE...
unpack_with_dependencies() {
  local architecture=$1 folder=$2 debs=$work/debs-${2##*/} deb
  shift 2
  mkdir -p "$debs/partial" "$folder/var/lib/dpkg"
  apt_for "$architecture" apt-get -qq -o Dir::Cache::Archives="$debs" -o Debug::NoLocking=true \
    install --download-only "$@"
  for deb in "$debs"/*.deb; do
    dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink -C "$folder" \
      --exclude=./usr/share/{doc,man,info,locale}
    printf 'Package: %s\nStatus: install ok installed\n\n' "$(basename "${deb%%_*}")" >>"$folder/var/lib/dpkg/status"
  done
  for deb in bin sbin lib; do [ -e "$folder/$deb" ] || ln -s "usr/$deb" "$folder/$deb"; done
  ln -s mawk "$folder/usr/bin/awk"
}

# Writes the files of one arm64 package to standard output, as a tar archive.
package_files() {
  (cd "$work" && apt_for arm64 apt-get -qq download "$1" >&2)
  dpkg-deb --fsys-tarfile "$work/$1"_*.deb
}
