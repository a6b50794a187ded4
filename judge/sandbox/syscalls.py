"""The system calls that a run may make. Others fail with ENOSYS, so a program keeps its honest verdict."""

import errno
import fcntl
import mmap
import os
import socket
import termios
from collections.abc import Iterator
from dataclasses import dataclass

from judge.sandbox.protocol import OWN_PID_PLACEHOLDER

_INT = 0xFFFFFFFF


@dataclass(frozen=True)
class Argument:
    """Holds when argument number `index`, under `mask`, is `value`."""

    index: int
    value: int
    mask: int = _INT


@dataclass(frozen=True)
class Rule:
    """Lets the call through; with a `result`, skips it and returns that error number (0 is success)."""

    name: str
    when: Argument | None = None
    result: int | None = None
    also: Argument | None = None


_ALWAYS = """
    read readv pread64 preadv preadv2 write writev pwrite64 pwritev pwritev2 lseek close close_range
    sendfile copy_file_range fadvise64 ftruncate dup dup2 dup3 pipe pipe2 eventfd eventfd2
    stat lstat fstat newfstatat statx statfs fstatfs access faccessat faccessat2 readlink readlinkat
    getdents getdents64 getcwd chdir fchdir
    brk munmap mremap mprotect madvise mincore msync membarrier
    poll ppoll select pselect6 epoll_create epoll_create1 epoll_ctl epoll_wait epoll_pwait epoll_pwait2
    futex set_robust_list set_tid_address rseq arch_prctl sched_yield sched_getaffinity getcpu
    sched_getparam sched_getscheduler sched_get_priority_min sched_get_priority_max
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigsuspend rt_sigpending rt_sigtimedwait sigaltstack
    pause alarm getitimer setitimer restart_syscall
    clock_gettime clock_getres clock_nanosleep nanosleep gettimeofday time times
    getpid getppid gettid getpgrp getuid geteuid getgid getegid getresuid getresgid getgroups
    getrlimit getrusage getrandom sysinfo uname execve wait4 waitid exit exit_group
"""
_FOR_TOOLS = "mkdir mkdirat rmdir rename renameat renameat2 flock umask recvfrom"
# Landlock does not cover these, and programs that call them rarely need the effect.
_PRETENDED = """
    chmod fchmod fchmodat utime utimes utimensat futimesat fsync fdatasync
    sched_setaffinity sched_setparam sched_setscheduler
"""
# What the launcher calls besides the calls that have a rule. No run may make these.
FOR_LAUNCHER = ("recvmsg", "sendmsg", "setpgid", "setgroups", "setresgid", "setresuid", "capset", "seccomp")
# An older libseccomp does not know these. Their numbers are the same on every architecture.
NEWER_FOR_LAUNCHER = {"clone3": 435, "landlock_add_rule": 445, "landlock_restrict_self": 446}

_CLONE_THREAD = 0x00010000
# Every CLONE_NEW* flag, and CLONE_PARENT.
_CLONE_ESCAPES = 0x7E020000 | 0x00008000
_MAP_HUGETLB = 0x40000
_O_TMPFILE_BIT = os.O_TMPFILE & ~os.O_DIRECTORY
_PR_SET_NAME, _PR_GET_NAME = 15, 16
# The Rust coreutils read their own auxiliary vector with it, or else from /proc, which Landlock closes.
_PR_GET_AUXV = 0x41555856
# As a value and a mask, every resource but RLIMIT_CORE, which is 4. Lowering that to 0 allows a piped dump.
_NOT_CORE = ((0, 4), (1, 1), (2, 2), (8, 8))


def rules(*, tool: bool, forks: bool, may_delete: bool) -> Iterator[Rule]:
    yield from (Rule(name) for name in _ALWAYS.split())
    yield from (Rule(name, result=0) for name in _PRETENDED.split())
    yield Rule("socket", result=errno.EACCES)
    # Java and Rust use a pair as a pipe. Without connect and sendto, it leads nowhere else.
    yield Rule("socketpair", Argument(0, socket.AF_UNIX))
    yield Rule("fallocate", result=errno.EOPNOTSUPP)
    if tool:
        yield from (Rule(name) for name in _FOR_TOOLS.split())
    if tool or forks:
        yield from (Rule("fork"), Rule("vfork"))
        yield Rule("clone", Argument(0, 0, _CLONE_ESCAPES))
    else:
        yield Rule("clone", Argument(0, _CLONE_THREAD, _CLONE_THREAD | _CLONE_ESCAPES))
    for name in ("unlink", "unlinkat"):
        yield Rule(name, result=None if may_delete else errno.EPERM)

    # Shared anonymous pages and huge pages can be held without showing in the resident size.
    yield Rule("mmap", Argument(3, 0, mmap.MAP_SHARED | _MAP_HUGETLB))
    yield Rule("mmap", Argument(3, 0, mmap.MAP_ANONYMOUS | _MAP_HUGETLB))

    # Before Landlock ABI 3, O_TRUNC empties a file that may only be read. O_TMPFILE hides disk use.
    for name, flags in (("open", 1), ("openat", 2)):
        yield Rule(name, Argument(flags, 0, os.O_TRUNC | _O_TMPFILE_BIT))
        for access in (os.O_WRONLY, os.O_RDWR):
            yield Rule(name, Argument(flags, access, os.O_ACCMODE | _O_TMPFILE_BIT))
    yield Rule("creat")

    # A run may share the server's user, so whatever takes a process takes only the run itself.
    for name in ("kill", "tkill", "tgkill"):
        yield Rule(name, Argument(0, OWN_PID_PLACEHOLDER))
    for resource in _NOT_CORE:
        yield Rule("setrlimit", Argument(0, *resource))
        for process in (0, OWN_PID_PLACEHOLDER):
            yield Rule("prlimit64", Argument(0, process), also=Argument(1, *resource))

    # Left out: F_SETOWN and FIOSETOWN signal other processes, F_SETPIPE_SZ holds memory.
    for command in (
        *(fcntl.F_DUPFD, fcntl.F_DUPFD_CLOEXEC, fcntl.F_GETFD, fcntl.F_SETFD, fcntl.F_GETFL, fcntl.F_SETFL),
        *((fcntl.F_GETLK, fcntl.F_SETLK, fcntl.F_SETLKW) if tool else ()),
    ):
        yield Rule("fcntl", Argument(1, command))
    for request in (termios.TCGETS, termios.TIOCGWINSZ, termios.FIONREAD, termios.FIONBIO):
        yield Rule("ioctl", Argument(1, request))
    for request in (termios.FIOCLEX, termios.FIONCLEX):
        yield Rule("ioctl", Argument(1, request))
    for option in (_PR_SET_NAME, _PR_GET_NAME, _PR_GET_AUXV):
        yield Rule("prctl", Argument(0, option))
