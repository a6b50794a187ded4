import contextlib
import os
import resource
import secrets
import signal
from pathlib import Path

import pytest

from judge.sandbox import (
    MIB,
    PROGRAM_FOLDER,
    Command,
    Limits,
    Mode,
    Sandbox,
    SandboxError,
    Stop,
    cgroups,
    cores,
)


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


def test_waiting_for_a_cpu_is_not_wall_time_in_any_thread(inside):
    # The threads keep each other waiting, while the first one sleeps.
    run = inside("spin-crowd", 9000, cpu_seconds=1, wall_seconds=0.6)
    # A very busy machine may reach the bound of five limits.
    assert run.stop is Stop.CPU or run.wall_seconds > 5 * 0.6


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


def test_the_stack_counts_as_far_as_it_is_touched(inside):
    assert inside("local-array", 400, memory_bytes=32 * MIB).succeeded


def test_a_program_may_raise_its_stack_limit_as_far_as_the_host_allows(inside):
    assert inside("raise-stack", resource.getrlimit(resource.RLIMIT_STACK)[1]).succeeded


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
    context_switches = int(run.output)
    assert context_switches < 900


def test_files_meet_the_disk_limit(inside):
    assert inside("files", 3, disk_bytes=4 * MIB).succeeded
    assert inside("files", 40, disk_bytes=4 * MIB).stop is Stop.DISK


def test_deleted_files_meet_it_too_where_files_can_be_deleted(inside, sandbox):
    run = inside("deleted-files-and-wait", 6, disk_bytes=4 * MIB)
    assert run.stop is Stop.DISK if sandbox.mode is Mode.NAMESPACES else run.exit_code == 1


def test_an_earlier_runs_file_that_the_judge_still_holds_is_not_counted(sandbox, probe):
    jail, program = sandbox.jail(), {"probe": probe.read_bytes()}
    command = Command((f"{PROGRAM_FOLDER}/probe", "files", "1"))
    limits = Limits(20, 30, 64 * MIB, disk_bytes=3 * MIB // 2)
    with jail.run(command, limits, program=program):
        left = jail.collect(["0"])
        assert next(left)
    with contextlib.closing(left), jail.run(command, limits, program=program) as run:
        assert run.succeeded


@pytest.mark.parametrize(("what", "tool"), [("threads", False), ("fork-and-wait", True)])
def test_threads_and_processes_meet_the_task_limit(inside, what, tool):
    assert inside(what, 12, tool=tool, tasks=8).stop is Stop.TASKS


def test_a_program_may_signal_itself(inside):
    run = inside("abort")
    assert (run.stop, run.signal) == (Stop.NONE, signal.SIGABRT)


def test_a_run_keeps_to_one_core_that_no_other_run_has(inside, monkeypatch):
    # Locks of its own, so that whatever else is judging on this machine takes none.
    monkeypatch.setattr(cores, "_LOCK_NAME", secrets.token_hex(8))
    everywhere = os.sched_getaffinity(0)
    free = set(everywhere)
    with contextlib.ExitStack() as other_runs:
        while free:
            count, core = map(int, inside("core").output.split())
            assert (count, core in free) == (1, True)
            free.remove(other_runs.enter_context(cores.claim()))
        assert int(inside("core").output.split()[0]) == len(everywhere)


def test_a_failed_start_is_the_sandboxs_error_and_the_jail_is_replaced(sandbox):
    limits, jail = Limits(5, 10, 64 * MIB), sandbox.jail()
    with pytest.raises(SandboxError, match="could not start /missing: No such file"):
        jail.run(Command(("/missing",)), limits)
    assert sandbox.jail() is not jail
    with sandbox.jail().run(Command(("/bin/sh", "-c", "exit 127")), limits) as run:
        assert run.exit_code == 127


def own_cgroups(sandbox):
    parent = sandbox.cgroup_parent
    return set(parent.memory.glob(f"sudija-jail-{os.getpid()}-*")) if parent else set()


def test_a_cgroup_stops_what_sampling_lets_through_and_is_removed(sandbox, probe, monkeypatch):
    before = own_cgroups(sandbox)
    with Sandbox(sandbox.mode, use_cgroups=bool(sandbox.cgroup_parent)) as fresh:
        assert len(own_cgroups(sandbox) - before) == bool(sandbox.cgroup_parent)
        if sandbox.cgroup_parent:
            # The hard stop is put at 32 MiB, far below the limit that is sampled.
            monkeypatch.setattr(cgroups, "_SLACK_BYTES", -99 * MIB)
            command = Command((f"{PROGRAM_FOLDER}/probe", "fill-briefly", "64"))
            limits = Limits(20, 30, 128 * MIB, output_bytes=MIB, disk_bytes=MIB)
            jail = fresh.jail()
            with jail.run(command, limits, program={"probe": probe.read_bytes()}) as run:
                assert run.stop is Stop.MEMORY
            # The launcher is not in it, so the kernel cannot pick it as a second victim.
            (cgroup,) = own_cgroups(sandbox) - before
            assert (cgroup / "cgroup.procs").read_text() == ""
            with jail.run(Command(("/bin/sh", "-c", ":")), limits) as run:
                assert run.succeeded
    assert own_cgroups(sandbox) == before


def test_an_idle_cgroup_is_removed_only_once_its_worker_is_gone(sandbox, monkeypatch):
    sandbox.jail()
    parent, held = sandbox.cgroup_parent, own_cgroups(sandbox)
    assert bool(held) == bool(parent)
    if parent:
        (parent.memory / f"sudija-jail-{os.getpid()}-abandoned").mkdir()
        # As a worker in another PID namespace sees this one.
        monkeypatch.setattr(Path, "exists", lambda path: path != Path(f"/proc/{os.getpid()}"))
        cgroups.Cgroup(parent).close()
        assert own_cgroups(sandbox) == held


def test_descriptors_stay_flat(inside):
    inside("identity")
    before = len(os.listdir("/proc/self/fd"))
    assert all(inside("descriptors").exit_code == 1 for _ in range(10))
    assert len(os.listdir("/proc/self/fd")) == before
