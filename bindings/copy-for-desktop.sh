#!/usr/bin/env bash
# Copies this machine's library to where JNA looks for it in a jar.
#
# Usage: copy-for-desktop.sh FROM TO
set -euo pipefail
processor=$(uname -m | sed 's/x86_64/x86-64/; s/arm64/aarch64/')
case $(uname) in
  Darwin) system=darwin library=libmeander_core.dylib ;;
  Linux) system=linux library=libmeander_core.so ;;
  *) system=win32 library=meander_core.dll ;;
esac
mkdir -p "$2/$system-$processor"
cp "$1/$library" "$2/$system-$processor/"
