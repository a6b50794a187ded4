"""Boots Debian's kernel under QEMU, with no network, the host's /usr read-only, and one script to run."""

import lzma
import platform
import shutil
import subprocess
import sys
from pathlib import Path

KERNEL = Path(sys.prefix, "kernel")
# In the order that they need each other. A kernel may have some built in.
MODULES = """virtio_ring virtio virtio_pci_modern_dev virtio_pci_legacy_dev virtio_pci
    netfs fscache 9pnet 9pnet_virtio 9p"""
BOARDS = {"x86_64": ("q35", "Nehalem", "ttyS0"), "aarch64": ("virt", "cortex-a72", "ttyAMA0")}

# The root is moved to a tmpfs, because pivot_root does not work from an initramfs.
INIT = """#!/busybox sh
for module in /modules/*; do /busybox insmod $module; done
/busybox mount -t tmpfs -o mode=755 root /new
cd /new
/busybox mkdir usr stage proc sys dev etc
/busybox mkdir -m 1777 tmp
for name in bin sbin lib lib64; do /busybox ln -s usr/$name $name; done
for name in usr stage; do
    /busybox mount -t 9p -o ro,trans=virtio,version=9p2000.L,cache=loose,msize=512000 $name $name
done
/busybox mount -t proc proc proc
/busybox mount -t sysfs sys sys
/busybox mount -t devtmpfs dev dev
/busybox ln -s /proc/self/fd/0 dev/stdin
# Emulation is slow to take in new code, and each run would bring a compiled filter.
echo 0 >proc/sys/net/core/bpf_jit_enable
/busybox ip link set lo up
/busybox cp /script .
exec /busybox switch_root /new /bin/sh /script
"""


def boot(script, stage, folder):
    """What the script printed."""
    images = list(KERNEL.glob("boot/vmlinuz*"))
    assert images, f"{KERNEL} should hold Debian's linux-image package, unpacked. scripts/test fetches it."
    root = folder / "initramfs"
    for name in ("modules", "new"):
        (root / name).mkdir(parents=True)
    for number, name in enumerate(MODULES.split(), 10):
        for module in KERNEL.rglob(f"{name}.ko*"):
            content = module.read_bytes()
            (root / f"modules/{number}.ko").write_bytes(
                lzma.decompress(content) if module.suffix == ".xz" else content
            )
    shutil.copy(shutil.which("busybox"), root)
    (root / "script").write_text(f"cd /stage\n{script}\necho o >/proc/sysrq-trigger\nsleep 60\n")
    (root / "init").write_text(INIT)
    (root / "init").chmod(0o755)
    subprocess.run("find . | ./busybox cpio -o -H newc >../initrd", shell=True, cwd=root, check=True)

    board, cpu, console = BOARDS[platform.machine()]
    command = [
        f"qemu-system-{platform.machine()}",
        "-machine",
        board,
        "-accel",
        "tcg",
        "-cpu",
        cpu,
        "-m",
        "1536",
    ]
    command += [
        "-nic",
        "none",
        "-nographic",
        "-no-reboot",
        "-kernel",
        images[0],
        "-initrd",
        folder / "initrd",
    ]
    command += ["-append", f"console={console} loglevel=1 panic=-1 mitigations=off"]
    for tag, path in (("usr", "/usr"), ("stage", stage)):
        command += [
            "-virtfs",
            f"local,path={path},mount_tag={tag},security_model=none,readonly=on,multidevs=remap",
        ]
    ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=900)
    return (ended.stdout + ended.stderr).decode(errors="replace")
