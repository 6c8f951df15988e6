import math

import pytest

from crackfront.common.machine.memory import memory_left

V1 = "36 32 0:33 {} /sys/fs/cgroup/memory rw,relatime shared:9 - cgroup cgroup rw,memory\n"
V2 = "42 32 0:39 / /sys/fs/cgroup{} rw - cgroup2 cgroup2 rw\n"
JOB = "sys/fs/cgroup/memory/slurm/job_7"

MACHINES = {
    "Slurm on v1 limits the job above the task": (
        {
            "proc/self/cgroup": "5:cpu,cpuacct:/\n4:memory:/slurm/job_7/task_0\n0::/\n",
            "proc/self/mountinfo": V1.format("/") + V2.format("/unified"),
            "sys/fs/cgroup/memory/memory.limit_in_bytes": 2**63 - 4096,
            f"{JOB}/task_0/memory.limit_in_bytes": 2**63 - 4096,
            f"{JOB}/memory.limit_in_bytes": 4000,
            f"{JOB}/memory.usage_in_bytes": 1500,
            f"{JOB}/memory.stat": "inactive_file 0\ntotal_inactive_file 300\ntotal_active_file 200\n",
        },
        3000,
    ),
    "a container on v1 mounts its own branch": (
        {
            "proc/self/cgroup": "4:memory:/docker/abc/inner\n",
            "proc/self/mountinfo": V1.format("/docker/abc"),
            "sys/fs/cgroup/memory/memory.limit_in_bytes": 9000,
            "sys/fs/cgroup/memory/inner/memory.limit_in_bytes": 2000,
        },
        2000,
    ),
    "on v2 the fuller parent decides": (
        {
            "proc/self/cgroup": "0::/user/job/step\n",
            "proc/self/mountinfo": V2.format(""),
            "sys/fs/cgroup/user/job/step/memory.max": "max",
            "sys/fs/cgroup/user/job/memory.max": 4000,
            "sys/fs/cgroup/user/job/memory.current": 1000,
            "sys/fs/cgroup/user/memory.max": 8000,
            "sys/fs/cgroup/user/memory.current": 7500,
            "sys/fs/cgroup/user/memory.stat": "anon 7000\nactive_file 100\ninactive_file 400\n",
        },
        1000,
    ),
    "no control groups": ({}, math.inf),
}


@pytest.mark.parametrize(("files", "expected"), MACHINES.values(), ids=MACHINES)
def test_memory_left_is_the_tightest_limit_less_its_use(tmp_path, files, expected):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(content))
    assert memory_left(tmp_path) == expected
