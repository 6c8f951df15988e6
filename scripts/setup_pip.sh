# The part of scripts/setup that makes a virtual environment with the dolfinx wheel.

find_python() {
    for candidate in "${PYTHON:-}" python3.12 python3.13 python3 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[2-9]*/bin/python; do
        # The Python of an activated .venv is about to be deleted.
        case $(type -P "$candidate") in "$PWD/$venv"/*) continue ;; esac
        if "$candidate" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 12))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    fail "crackfront needs Python 3.12 or later, with venv. Install it, or name it: make PYTHON=/path/to/python"
}

install_system_packages() {
    # dolfinx compiles its forms, Gmsh links to OpenGL and X11 even with no display, and pyvista draws with Mesa.
    system=(gcc libc6-dev libgl1 libglu1-mesa libgomp1 libosmesa6 libxcursor1 libxft2 libxinerama1 libxrender1)
    # Debian's own Python comes without its headers.
    "${python:-$venv/bin/python}" -c 'import os, sys, sysconfig; sys.exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))' ||
        system+=("$("${python:-$venv/bin/python}" -c 'import sys; print("python%d.%d-dev" % sys.version_info[:2])')")
    # CalculiX is the other code that the tests and benchmarks compare with.
    [ "$purpose" = run ] || system+=(calculix-ccx)
    if [ "$(uname -sm)" = "Linux x86_64" ] && command -v dpkg-query >/dev/null; then
        missing=()
        for package in "${system[@]}"; do
            dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
        done
        if [ ${#missing[@]} -gt 0 ] && [ "$(id -u)" = 0 ]; then
            apt-get update -qq
            DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
        elif [ ${#missing[@]} -gt 0 ]; then
            echo "The finite element commands or their tests need: sudo apt-get install ${missing[*]}" >&2
        fi
    fi
}

set_up() {
    # Neither needs the other, and each keeps one core busy.
    install_system_packages &
    system_job=$!
    [ -x $venv/bin/python ] || "$python" -m venv $venv
    wanted=(".${extra:+[$extra]}")
    if [ "$purpose" = lowest ]; then
        $venv/bin/python scripts/lowest_versions.py > $venv/constraints.txt
        wanted+=(--constraint $venv/constraints.txt)
    fi
    $venv/bin/python -m pip install --quiet --editable "${wanted[@]}"
    wait $system_job
}

# Before anything is deleted.
[ "$present" = pip ] && [ -x $venv/bin/python ] || python=$(find_python)
