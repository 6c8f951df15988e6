"""`crackfront` in a fork of a process that has made the slow imports, which are most of a short command's time.

    python warm_start.py serve SOCKET             until its standard input closes
    python warm_start.py run SOCKET ARGUMENT...   with this process's streams, folder and environment
    python warm_start.py run SOCKET -c PROGRAM    the same for a Python program

MPI does not survive a fork, so each command still loads the finite element stack itself.
"""

import contextlib
import json
import os
import select
import socket
import sys


def run(address, arguments):
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(address)
        socket.send_fds(server, [b"."], [0, 1, 2])
        server.sendall(json.dumps([os.getcwd(), dict(os.environ), arguments]).encode() + b"\n")  # noqa: PTH109
        sys.exit(int(server.recv(16)))


def warm_up():
    import importlib

    import crackfront
    from crackfront.common.drawing.figure import png_bytes
    from crackfront.common.drawing.plotstyle import new_figure

    for name in crackfront.__all__:
        getattr(crackfront, name)
    for name in ("cli.app", "reports.builder", "materials.constitutive.points"):
        importlib.import_module(f"crackfront.{name}")
    for name in (
        "scipy.integrate",
        "scipy.interpolate",
        "scipy.optimize",
        "scipy.stats",
        "openpyxl",
        "meshio",
        "ufl",
    ):
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    png_bytes(new_figure()[0])


def serve(address):
    """Returns only in a fork, with the arguments of its command."""
    listener = socket.create_server(address, family=socket.AF_UNIX)
    warm_up()
    print("ready", flush=True)
    while listener in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as client:
            streams = socket.recv_fds(client, 1, 3)[1]
            folder, environment, arguments = json.loads(client.makefile().readline())
            if not (child := os.fork()):
                for number, stream in enumerate(streams):
                    os.dup2(stream, number)
                sys.stdout, sys.stderr = (os.fdopen(number, "w", closefd=False) for number in (1, 2))
                os.chdir(folder)
                os.environ.clear()
                os.environ.update(environment)
                return arguments
            for stream in streams:
                os.close(stream)
            client.sendall(b"%d" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    sys.exit()


if __name__ == "__main__":
    mode, address, *arguments = sys.argv[1:]
    if mode == "run":
        run(address, arguments)
    sys.argv = ["crackfront", *serve(address)]
    if sys.argv[1:2] == ["-c"]:
        exec(sys.argv[2], {"__name__": "__main__"})
    else:
        from crackfront.cli.app import main

        main()
