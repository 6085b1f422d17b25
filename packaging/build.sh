#!/usr/bin/env bash
# Builds a static Linux binary and a Debian package for each architecture.
#
#   packaging/build.sh [amd64] [arm64]      both, if none is named
#
# DIST names the folder for them (default: dist/), and MAINTAINER the package's maintainer.
set -euo pipefail
umask 022
dist=$(realpath -m "${DIST:-$(dirname "$0")/../dist}")
cd "$(dirname "$0")/.."

[ $# -gt 0 ] || set -- amd64 arm64
for arch; do
  case $arch in
    amd64 | arm64) ;;
    *) echo "build.sh: \"$arch\" is not known; write amd64 or arm64" >&2; exit 2 ;;
  esac
done
for tool in go dpkg-deb; do
  command -v $tool >/dev/null || { echo "build.sh: $tool is missing; install it" >&2; exit 1; }
done

maintainer=${MAINTAINER:-The Lintel contributors <lintel@lintel.invalid>}
# Dating everything by the last commit makes the build repeatable.
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
export CGO_ENABLED=0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$dist"

build() { go build -trimpath -ldflags='-s -w' -o "$1" ./cmd/lintel; }

# notices prints the licence of everything that is linked in.
notices() {
  printf '\n\nThe Go standard library:\n\n'
  cat "$(go env GOROOT)/LICENSE" 2>/dev/null || echo 'BSD-3-Clause, copyright The Go Authors'
  GOOS=linux go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/lintel | sort -u |
    while read -r module dir; do
      printf '\n\n%s:\n\n' "$module"
      find "$dir" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) -print0 | sort -z | xargs -0r cat
    done
  for licence in internal/front/web/page/lib/*LICENSE.txt; do
    printf '\n\n%s, in the web page:\n\n' "$(basename "$licence" -LICENSE.txt)"
    cat "$licence"
  done
}

# What every architecture shares. Man pages and completions come from a binary that runs here.
native=$work/lintel
build "$native"
version=$("$native" --version | cut -d' ' -f2)
shared=$work/shared
doc=$shared/usr/share/doc/lintel
install -d "$doc/docs" "$shared"/usr/share/{bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
"$native" man "$shared/usr/share/man/man1" >/dev/null
gzip -9n "$shared"/usr/share/man/man1/*
"$native" completion bash >"$shared/usr/share/bash-completion/completions/lintel"
"$native" completion zsh >"$shared/usr/share/zsh/vendor-completions/_lintel"
"$native" completion fish >"$shared/usr/share/fish/vendor_completions.d/lintel.fish"
# With all that the docs link to; a test reads this list.
doc_files=(README.md LICENSE docs examples)
cp -r --parents "${doc_files[@]}" "$doc"
{ cat LICENSE; echo; echo 'The notices of the libraries in the binary are in third-party-licenses.gz.'; } >"$doc/copyright"
notices | gzip -9n >"$doc/third-party-licenses.gz"
printf 'lintel (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' \
  "$version" "$version" "$maintainer" "$(date -Rud "@$SOURCE_DATE_EPOCH")" | gzip -9n >"$doc/changelog.gz"
install -Dm644 packaging/lintel.service "$shared/lib/systemd/system/lintel.service"
install -Dm644 packaging/lintel.json "$shared/usr/share/lintel/lintel.json"
install -Dm644 packaging/lintel.apparmor "$shared/usr/share/lintel/lintel.apparmor"
install -Dm644 packaging/debian/lintian-overrides "$shared/usr/share/lintian/overrides/lintel"
chmod -R u=rwX,go=rX "$shared"

for arch; do
  binary=$dist/lintel-$version-linux-$arch
  deb=$dist/lintel_${version}_$arch.deb
  root=$work/$arch
  if [ "linux/$arch" = "$(go env GOOS)/$(go env GOARCH)" ]; then
    install -m755 "$native" "$binary"
  else
    GOOS=linux GOARCH=$arch build "$binary"
  fi
  cp -r "$shared" "$root"
  install -Dm755 "$binary" "$root/usr/bin/lintel"
  size=$(du -sk --apparent-size "$root" | cut -f1)
  install -Dm755 -t "$root/DEBIAN" packaging/debian/{postinst,prerm,postrm}
  (cd "$root" && find lib usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
  {
    printf 'Package: lintel\nVersion: %s\nArchitecture: %s\nMaintainer: %s\nInstalled-Size: %s\n' "$version" "$arch" "$maintainer" "$size"
    cat packaging/debian/control
  } >"$root/DEBIAN/control"
  dpkg-deb --root-owner-group -Zgzip -z6 --build "$root" "$deb" >/dev/null
  printf '%s\n' "$binary" "$deb"
done
