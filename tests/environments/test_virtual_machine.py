"""The sandbox's whole suite on another kernel, with each kind of cgroup, as root and as an ordinary user."""

import re

import pytest

from tests.environments.machine import boot

# Each run starts alone in a cgroup that its user owns, as under systemd's Delegate=yes.
SETUPS = {
    2: """
        mount -t cgroup2 none /sys/fs/cgroup
        echo +memory +pids >/sys/fs/cgroup/cgroup.subtree_control
        hierarchies=/sys/fs/cgroup""",
    1: """
        mount -t tmpfs none /sys/fs/cgroup
        for name in memory pids; do
            mkdir /sys/fs/cgroup/$name
            mount -t cgroup -o $name none /sys/fs/cgroup/$name
        done
        hierarchies="/sys/fs/cgroup/memory /sys/fs/cgroup/pids" """,
}
# The suite crashes its probe, and the control crashes a shell. %e is the name of the program that crashed.
PIPED_DUMPS = """
echo '|/usr/bin/touch /tmp/dump-of-%e' >/proc/sys/kernel/core_pattern
echo 9 >/proc/sys/kernel/core_pipe_limit
sh -c 'ulimit -c 0; kill -SEGV $$'
"""
# --confcutdir saves importing the whole engine, which is slow under emulation.
# There, merely starting a run can use up the wall limit of the one test that is left out.
RUN = """
for user in 0 1000; do (
    for hierarchy in $hierarchies; do
        mkdir $hierarchy/$user
        chown -R $user $hierarchy/$user
        echo 0 >$hierarchy/$user/cgroup.procs
    done
    exec setpriv --reuid $user --regid $user --clear-groups \\
        python3 -m pytest --color=no --confcutdir=tests/judge/sandbox tests/judge/sandbox \\
        --basetemp=/tmp/of-$user -k 'not waiting_for_a_cpu'
); echo "user $user ended with $?"; done
"""


@pytest.mark.parametrize("version", SETUPS)
def test_the_sandbox_with_cgroups(stage, tmp_path, version):
    script = f"export PATH=/usr/bin:/usr/sbin EXPECTED_CGROUPS={version}\n{SETUPS[version]}"
    printed = boot(f"{script}{PIPED_DUMPS}{RUN}\nls /tmp/dump-of-*", stage, tmp_path)
    assert re.findall(r"dump-of-(\w+)", printed) == ["sh"], printed
    assert re.findall(r"user (\d+) ended with (\d+)", printed) == [("0", "0"), ("1000", "0")], printed
