# The part of scripts/setup that makes a conda environment with conda-forge's dolfinx. It needs no root.

conda_packages() {
    sed -n '/^dependencies:/,$ s/^  - \([^ ]*\).*/\1/p' environment.yml
    [ "$(uname -m)" != x86_64 ] || echo mkl
    [ "$(uname -s)" != Linux ] || echo mesa-llvmpipe  # draws with no display
}

install_conda_packages() {
    packages=()
    while read -r package; do packages+=("$package"); done < <(conda_packages)
    [ "${packages[*]}" != "$(cat $venv/.packages 2>/dev/null)" ] || return 0
    [ -n "$conda" ] || fail "$venv is a conda environment, and updating it needs micromamba, mamba or conda on PATH."
    [ -d $venv/conda-meta ] && verb=install || verb=create
    echo "Installing conda-forge's dolfinx in $venv with $(basename "$conda"). This takes a few minutes."
    "$conda" $verb --yes --quiet --prefix "$PWD/$venv" --override-channels --channel conda-forge "${packages[@]}" ||
        fail "$(basename "$conda") failed. Run make again, or take dolfinx from pip: make CRACKFRONT_STACK=pip"
    echo "${packages[*]}" > $venv/.packages
}

# So that .venv is used in one way, whichever stack it holds.
act_as_a_virtual_environment() {
    # conda's Python would otherwise import what `pip install --user` has left in the home folder.
    echo "include-system-site-packages = false" > $venv/pyvenv.cfg
    $venv/bin/python -c 'import sys, venv; new = venv.EnvBuilder(); new.setup_scripts(new.ensure_directories(sys.prefix))'
    # A later `pip install .` then stops, before it lays the wheel over this dolfinx.
    echo "dolfinx-solver-real==0+use.scripts.beside.fenics.py" > $venv/no-wheel.txt
    printf '[install]\nroot-user-action = ignore\nconstraint = %s\n' "$PWD/$venv/no-wheel.txt" > $venv/pip.conf
}

set_up() {
    install_conda_packages
    act_as_a_virtual_environment
    $venv/bin/python scripts/beside_fenics.py --editable $extra
}
