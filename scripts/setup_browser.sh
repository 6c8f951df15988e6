#!/usr/bin/env bash
# The part of scripts/setup that installs the browser for tests/web. Without one, those tests skip and say so.
set -uo pipefail
packages=(chromium chromium-driver)
command -v chromedriver >/dev/null && exit 0
if command -v apt-get >/dev/null && [ "$(id -u)" = 0 ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=120 install -y -qq --no-install-recommends "${packages[@]}" && exit 0
fi
echo "The tests of the page need Chromium and its driver. On Debian: sudo apt-get install ${packages[*]}" >&2
