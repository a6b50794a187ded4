/* Moves the launcher into new namespaces, on a read-only root that holds only what the plan names. */
#include "launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define HOST "/.host"
#define TMPFS_BOUNDS "size=1g,nr_inodes=16k"

static const unsigned long SAFE = MS_NOSUID | MS_NODEV;

static void write_process_file(pid_t pid, const char *name, const char *text) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
    int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0 || write(file, text, strlen(text)) < 0) fail("write", path);
    close(file);
}

static void make_parents(const char *path) {
    char parent[PATH_MAX];
    snprintf(parent, sizeof parent, "%s", path);
    for (char *slash = strchr(parent + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        if (mkdir(parent, 0755) && errno != EEXIST) fail("make", parent);
        *slash = '/';
    }
}

static void mount_new(const char *type, const char *path, unsigned long flags, const char *options) {
    if (mkdir(path, 0755) && errno != EEXIST) fail("make", path);
    if (mount(type, path, type, flags, options)) fail("mount", path);
}

static void make_read_only(const char *path) {
    struct statvfs status;
    if (statvfs(path, &status)) fail("inspect", path);
    /* A user namespace may not clear these, and a remount clears what it does not repeat. */
    unsigned long locked = (status.f_flag & ST_NODEV ? MS_NODEV : 0) | (status.f_flag & ST_NOEXEC ? MS_NOEXEC : 0);
    if (mount(NULL, path, NULL, MS_REMOUNT | MS_BIND | MS_RDONLY | MS_NOSUID | locked, NULL))
        fail("make read-only", path);
}

static void bind_read_only(const char *source, const char *path) {
    struct stat status;
    if (stat(source, &status)) fail("inspect", source);
    make_parents(path);
    if ((S_ISDIR(status.st_mode) ? mkdir(path, 0755) : mknod(path, S_IFREG | 0444, 0)) && errno != EEXIST)
        fail("make", path);
    if (mount(source, path, NULL, MS_BIND | MS_REC, NULL)) fail("bind", path);
    make_read_only(path);
}

/* Each step is three words: bind SOURCE PATH, link TARGET PATH, or mask - PATH. */
static void follow_plan(char **step) {
    for (; step[0] && step[1] && step[2]; step += 3) {
        if (!strcmp(step[0], "bind")) {
            char source[PATH_MAX];
            snprintf(source, sizeof source, HOST "%s", step[1]);
            bind_read_only(source, step[2]);
        } else if (!strcmp(step[0], "link")) {
            make_parents(step[2]);
            if (symlink(step[1], step[2])) fail("link", step[2]);
        } else if (!strcmp(step[0], "mask")) {
            struct stat status;
            if (stat(step[2], &status)) fail("inspect", step[2]);
            if (S_ISDIR(status.st_mode))
                mount_new("tmpfs", step[2], SAFE | MS_RDONLY, "mode=0555");
            else
                bind_read_only(HOST "/dev/null", step[2]);
        } else {
            errno = EINVAL;
            fail("follow the step", step[0]);
        }
    }
}

static int make_workspace(const char *path, const char *options) {
    mount_new("tmpfs", path, SAFE, options);
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) fail("open", path);
    return folder;
}

void build_root(struct jail *jail) {
    if (mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL)) fail("make mounts private", "");
    /* Any folder would do: after the pivot, what it covered shows again under HOST. */
    mount_new("tmpfs", "/tmp", SAFE, "mode=0755");
    if (mkdir("/tmp" HOST, 0700) || syscall(SYS_pivot_root, "/tmp", "/tmp" HOST) || chdir("/"))
        fail("change the root", "");

    follow_plan(jail->mount_plan);
    mount_new("proc", "/proc", SAFE | MS_NOEXEC, "hidepid=2");
    /* A kernel without CONFIG_CHECKPOINT_RESTORE lacks it. Runs see the read-only mount on top. */
    jail->last_pid = open("/proc/sys/kernel/ns_last_pid", O_WRONLY | O_CLOEXEC);
    if (jail->last_pid >= 0 && pwrite(jail->last_pid, "1", 1, 0) != 1) {
        close(jail->last_pid);
        jail->last_pid = -1;
    }
    bind_read_only("/proc", "/proc");
    jail->scratch = make_workspace("/scratch", TMPFS_BOUNDS ",mode=0777");
    /* The worker writes through the descriptor; runs see the read-only mount on top. */
    jail->program = make_workspace("/program", TMPFS_BOUNDS ",mode=0755");
    bind_read_only("/program", "/program");

    if (umount2(HOST, MNT_DETACH) || rmdir(HOST)) fail("detach the host's files", "");
    make_read_only("/");
}

void enter_namespaces(struct jail *jail) {
    int mapped[2];
    if (pipe2(mapped, O_CLOEXEC)) fail("make a pipe", "");
    int kinds = CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWPID | CLONE_NEWNET | CLONE_NEWIPC | CLONE_NEWUTS;
    pid_t child = (pid_t)syscall(SYS_clone, kinds | SIGCHLD, NULL, NULL, NULL, NULL);
    if (child < 0) fail("create namespaces", "");

    if (child > 0) {
        /* Only a process outside may map more than its own user. */
        if (!jail->switch_user) write_process_file(child, "setgroups", "deny");
        write_process_file(child, "uid_map", jail->uid_map);
        write_process_file(child, "gid_map", jail->gid_map);
        if (write(mapped[1], "", 1) != 1) fail("wake", "the launcher");
        close(CONTROL);
        int status;
        _exit(waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : 1);
    }

    if (prctl(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0)) fail("follow the parent", "");
    close(mapped[1]);
    char byte;
    if (read(mapped[0], &byte, 1) != 1) _exit(1);
    close(mapped[0]);
    if (sethostname("sudija", strlen("sudija"))) fail("set the host name", "");
}
