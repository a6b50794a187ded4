import os
import signal

import pytest

from judge.sandbox import MIB, PROGRAM_FOLDER, Command, Limits, Sandbox, SandboxError, Stop, cores


@pytest.mark.parametrize(("what", "tool"), [("spin", False), ("spin-threads", False), ("spin-child", True)])
def test_cpu_time_is_counted_over_threads_and_children(inside, what, tool):
    within = inside(what, 150, tool=tool)
    assert (within.succeeded, within.cpu_seconds >= 0.15) == (True, True)
    stopped = inside(what, 9000, tool=tool, cpu_seconds=0.2)
    # Under a second: the watcher stopped it, not the whole-second backstop.
    assert (stopped.stop, 0.2 < stopped.cpu_seconds < 1) == (Stop.CPU, True)


def test_sleeping_meets_the_wall_limit(inside):
    run = inside("sleep", wall_seconds=0.3)
    assert (run.stop, run.signal, run.wall_seconds >= 0.3) == (Stop.WALL, signal.SIGKILL, True)


@pytest.mark.parametrize(
    ("what", "mib", "tool"),
    [
        ("fill", 48, False),
        ("fill-briefly", 33, False),
        ("fill-after-main", 48, False),
        ("page-tables", 48, False),
        ("fill-children", 12, True),
    ],
)
def test_memory_is_counted_wherever_it_is_put(inside, what, mib, tool):
    run = inside(what, mib, tool=tool, memory_bytes=32 * MIB)
    assert (run.stop, run.memory_kib > 32 * 1024) == (Stop.MEMORY, True)


def test_memory_is_the_runs_own_whatever_came_before(inside):
    ballast = b"x" * (64 * MIB)
    assert 40 * 1024 < inside("fill-briefly", 40).memory_kib < 44 * 1024
    assert inside("identity", stdin=ballast).memory_kib < 4 * 1024


def test_the_output_limit_is_exact(inside):
    assert inside("print", 5000, output_bytes=5000).output == b"x" * 5000
    assert [inside("print", size, output_bytes=5000).stop for size in (5000, 5001, 10**7)] == [
        Stop.NONE,
        Stop.OUTPUT,
        Stop.OUTPUT,
    ]


def test_both_ends_of_a_long_standard_error_are_kept(inside):
    run = inside("complain", 9000, output_bytes=100)
    assert (run.succeeded, len(run.errors) <= 32 * 1024) == (True, True)
    assert (run.errors[:7], run.errors[-10:]) == (b"line 0\n", b"line 8999\n")


def test_files_meet_the_disk_limit(inside):
    assert inside("files", 3, disk_bytes=4 * MIB).succeeded
    assert inside("files", 40, disk_bytes=4 * MIB).stop is Stop.DISK


@pytest.mark.parametrize(("what", "tool"), [("threads", False), ("fork-and-wait", True)])
def test_threads_and_processes_meet_the_task_limit(inside, what, tool):
    assert inside(what, 12, tool=tool, tasks=8).stop is Stop.TASKS


def test_a_program_may_signal_itself(inside):
    run = inside("abort")
    assert (run.stop, run.signal) == (Stop.NONE, signal.SIGABRT)


def test_a_run_keeps_to_one_core_that_no_other_run_has(inside):
    assert int(inside("core").output.split()[0]) in (1, len(os.sched_getaffinity(0)))
    with cores.claim() as first, cores.claim() as second:
        assert first != second or first == cores.ANY_CORE
        count, core = map(int, inside("core").output.split())
    assert count == len(os.sched_getaffinity(0)) or (count == 1 and core not in (first, second))


def test_a_failed_start_is_the_sandboxs_error_and_the_jail_is_replaced(sandbox):
    limits, jail = Limits(5, 10, 64 * MIB), sandbox.jail()
    with pytest.raises(SandboxError, match="could not start /missing: No such file"):
        jail.run(Command(("/missing",)), limits)
    assert sandbox.jail() is not jail
    with sandbox.jail().run(Command(("/bin/sh", "-c", "exit 127")), limits) as run:
        assert run.exit_code == 127


def test_a_cgroup_stops_what_sampling_cannot_see_and_is_removed(sandbox, probe):
    def own_cgroups():
        parent = sandbox.cgroup_parent
        return set(parent.memory.glob(f"sudija-jail-{os.getpid()}-*")) if parent else set()

    before = own_cgroups()
    with Sandbox(sandbox.mode, use_cgroups=bool(sandbox.cgroup_parent)) as fresh:
        assert len(own_cgroups() - before) == bool(sandbox.cgroup_parent)
        if sandbox.cgroup_parent and fresh.mode == "namespaces":
            # Deleted files in the tmpfs are in no process and no folder.
            command = Command((f"{PROGRAM_FOLDER}/probe", "deleted-files", "200"))
            limits = Limits(20, 30, 16 * MIB, output_bytes=2 * MIB, disk_bytes=2 * MIB)
            with fresh.jail().run(command, limits, program={"probe": probe.read_bytes()}) as run:
                assert run.stop is Stop.MEMORY
    assert own_cgroups() == before


def test_descriptors_stay_flat(inside):
    inside("identity")
    before = len(os.listdir("/proc/self/fd"))
    assert all(inside("descriptors").exit_code == 1 for _ in range(10))
    assert len(os.listdir("/proc/self/fd")) == before
