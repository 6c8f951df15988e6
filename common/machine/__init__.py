"""The machine that we run on: its processes, threads, memory, caches, locks and compiler."""
