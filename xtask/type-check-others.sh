#!/bin/sh
# Runs clippy for Windows and macOS on another system. Nothing is linked, so the dependencies' C need not be compiled.
set -eu

# Build scripts call this script as their archiver. On Windows they look for the archive afterwards.
if [ "$#" -gt 0 ]; then
  case $1 in -out:*) : >"${1#-out:}" ;; esac
  exit
fi

cd "$(dirname "$0")/.."
export TARGET_CC=true TARGET_AR="$PWD/xtask/type-check-others.sh"
for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
  cargo clippy --workspace --all-targets --target "$target" -- --deny warnings
done
