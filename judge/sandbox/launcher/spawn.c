/* Starts one run: cgroup, descriptors, resource limits, user, Landlock, seccomp, then the program. */
#include "launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/seccomp.h>
#include <linux/securebits.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef SYS_landlock_restrict_self
#define SYS_landlock_add_rule 445
#define SYS_landlock_restrict_self 446
#endif

#ifndef SYS_clone3
#define SYS_clone3 435
#endif

#ifndef CLONE_INTO_CGROUP
#define CLONE_INTO_CGROUP 0x200000000ULL
#endif

enum { OPEN_FILES = 256, PENDING_SIGNALS = 1024 };

/* The child shares this with the launcher until it executes, and reports a failure here.
 * The program cannot reach this, so it cannot pass its own failure off as the judge's. */
struct start {
    const struct jail *jail;
    const struct run *run;
    int errors;
    bool in_cgroup;
    const char *failed_step;
    int error;
};

/* Returns the step that failed. The usual cause is a lower hard limit in the shell that started the judge. */
static const char *set_limits(const struct jail *jail, const struct limits *limits) {
#define NAMED(flag) "raise the limit that `ulimit -H" flag "` shows, for"
    const struct {
        int resource;
        int64_t value;
        const char *step;
    } settings[] = {
        /* Whole seconds: only a backstop for the watcher. */
        {RLIMIT_CPU, limits->cpu_us / 1000000 + 2, NAMED("t")},
        {RLIMIT_STACK, limits->stack_bytes, NAMED("s")},
        /* One byte more than is allowed shows that the limit was passed. */
        {RLIMIT_FSIZE, limits->output_bytes + 1, NAMED("f")},
        {RLIMIT_NOFILE, OPEN_FILES, NAMED("n")},
        {RLIMIT_MEMLOCK, 0, NAMED("l")},
        /* An inherited bound on address space would turn right programs into crashes. */
        {RLIMIT_AS, (int64_t)RLIM_INFINITY, NAMED("v")},
        {RLIMIT_DATA, (int64_t)RLIM_INFINITY, NAMED("d")},
        /* Outside a user namespace these last two count all of the user's processes, not the run's. */
        {RLIMIT_NPROC, 2 * limits->tasks, NAMED("u")},
        {RLIMIT_SIGPENDING, PENDING_SIGNALS, NAMED("i")},
    };
    for (size_t i = 0; i < COUNT(settings) - (jail->namespaces ? 0 : 2); i++) {
        rlim_t value = (rlim_t)settings[i].value;
        /* Contest programs raise their own stack limit, and the memory limit bounds the stack anyway. */
        bool may_rise = settings[i].resource == RLIMIT_STACK && jail->largest_stack > value;
        struct rlimit limit = {value, may_rise ? jail->largest_stack : value};
        if (setrlimit(settings[i].resource, &limit)) return settings[i].step;
    }
    return NULL;
}

/* With `may_search`, the one capability left lets a compiler pass through closed folders. Landlock still
 * decides what it can open. */
static bool drop_privileges(const struct jail *jail, bool may_search) {
    /* Keeps capabilities across the change of user, and makes access() honour them. */
    if (may_search && prctl(PR_SET_SECUREBITS, SECBIT_NO_SETUID_FIXUP, 0, 0, 0)) return false;
    /* Raw calls: libc's wrappers would act on the launcher's thread state, which is shared. */
    if (jail->switch_user &&
        (syscall(SYS_setgroups, 0, NULL) || syscall(SYS_setresgid, jail->gid, jail->gid, jail->gid) ||
         syscall(SYS_setresuid, jail->uid, jail->uid, jail->uid)))
        return false;
    uint32_t kept = may_search ? CAP_TO_MASK(CAP_DAC_READ_SEARCH) : 0;
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {{kept, kept, kept}};
    if (syscall(SYS_capset, &header, sets)) return false;
    return !may_search || !prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_DAC_READ_SEARCH, 0, 0);
}

/* The launcher moves, and the run inherits: waking a process on another core costs more than a small run. */
static void move_to_core(int core) {
    static cpu_set_t original;
    static int current = -1;
    if (core == current) return;
    if (current < 0 && sched_getaffinity(0, sizeof original, &original)) fail("list", "the cores");
    cpu_set_t chosen;
    CPU_ZERO(&chosen);
    CPU_SET((size_t)core, &chosen);
    if (sched_setaffinity(0, sizeof chosen, core < 0 ? &original : &chosen)) fail("move to", "a core");
    current = core;
}

/* The descriptor stays open, because procfs would give the file a new inode, without the rule. */
static bool grant_own_maps(int ruleset) {
    enum { PATH_BENEATH = 1, READ_FILE = 1 << 2 };
    struct __attribute__((packed)) {
        uint64_t access;
        int32_t file;
    } rule = {READ_FILE, open("/proc/self/maps", O_PATH)};
    return rule.file >= 0 && !syscall(SYS_landlock_add_rule, ruleset, PATH_BENEATH, &rule, 0);
}

static bool install_filter(const struct sock_fprog *filter) {
    uint32_t pid = (uint32_t)syscall(SYS_getpid);
    for (size_t i = 0; i < filter->len; i++)
        if (filter->filter[i].k == OWN_PID_PLACEHOLDER) filter->filter[i].k = pid;
    return !syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, 0, filter);
}

static const char *confine_and_execute(const struct start *start) {
    const struct run *run = start->run;
    for (int i = 0; !start->in_cgroup && i < start->jail->entrance_count; i++)
        if (write(start->jail->entrances[i], "0", 1) != 1) return "join the cgroup for";
    if (setpgid(0, 0)) return "make a process group for";
    if (dup2(run->input, 0) < 0 || dup2(run->output, 1) < 0 || dup2(start->errors, 2) < 0)
        return "redirect the streams of";
    for (int i = 0; i < run->fifo_count; i++)
        if (dup2(run->fifos[i], FIRST_FIFO + i) < 0) return "hand the FIFOs to";
    /* Or a last word to a partner that has already finished would kill it, or not, by chance. */
    if (run->fifo_count && signal(SIGPIPE, SIG_IGN) == SIG_ERR) return "ignore SIGPIPE for";
    if (run->extras & EXTRA_OWN_MAPS && !grant_own_maps(run->ruleset)) return "grant its own maps to";
    const char *failed_step = set_limits(start->jail, &run->limits);
    if (failed_step) return failed_step;
    if (!drop_privileges(start->jail, run->extras & EXTRA_SEARCH)) return "drop privileges for";
    /* After the change of user, which clears it. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0)) return "tie the launcher to";
    if (run->ruleset >= 0 && syscall(SYS_landlock_restrict_self, run->ruleset, 0)) return "apply Landlock to";
    if (!install_filter(&run->filter)) return "apply seccomp to";
    execve(run->arguments[0], run->arguments, run->environment);
    return "start";
}

static int become_run(void *argument) {
    struct start *start = argument;
    start->failed_step = confine_and_execute(start);
    start->error = errno;
    _exit(127);
}

/* Moving a whole process into a cgroup takes a lock of the whole system, for milliseconds. Being born there does
 * not. This forks, because libc has no clone3 that could start a child on a stack of its own. */
static pid_t fork_into_cgroup(struct start *start, int *pidfd) {
    struct {
        uint64_t flags, pidfd, child_tid, parent_tid, exit_signal, stack, stack_size, tls, set_tid, set_tid_size, cgroup;
    } arguments = {
        .flags = CLONE_VFORK | CLONE_PIDFD | CLONE_INTO_CGROUP,
        .pidfd = (uintptr_t)pidfd,
        .exit_signal = SIGCHLD,
        .cgroup = (uint64_t)start->jail->cgroup,
    };
    pid_t pid = (pid_t)syscall(SYS_clone3, &arguments, sizeof arguments);
    if (pid) return pid;
    start->in_cgroup = true;
    return become_run(start);
}

/* Returns once the child has executed or failed. */
static pid_t start_child(struct start *start, int *pidfd) {
    static _Alignas(16) char stack[64 << 10];
    pid_t pid = start->jail->cgroup >= 0 ? fork_into_cgroup(start, pidfd) : -1;
    /* Also for v2 before Linux 5.7, and in a container that refuses clone3. */
    if (pid < 0) pid = clone(become_run, stack + sizeof stack, CLONE_VM | CLONE_VFORK | CLONE_PIDFD | SIGCHLD, start, pidfd);
    return pid;
}

static struct start *shared_start(void) {
    static struct start *start;
    if (!start) start = mmap(NULL, sizeof *start, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) fail("map", "a page");
    return start;
}

static void set_oom_score(const struct jail *jail, const char *score) {
    if (pwrite(jail->oom_score, score, strlen(score), 0) < 0) fail("write", "oom_score_adj");
}

void spawn(const struct jail *jail, struct run *run) {
    move_to_core(run->core);
    int errors[2];
    /* The mode lets a run of another user open /dev/stderr. */
    if (pipe2(errors, O_CLOEXEC) || fchmod(errors[1], 0666) || fcntl(errors[0], F_SETFL, O_NONBLOCK))
        fail("make a pipe", "");

    /* Or a run could leave a number for the next one, by starting that many threads. */
    if (jail->last_pid >= 0 && pwrite(jail->last_pid, "1", 1, 0) != 1) fail("write", "ns_last_pid");

    struct start *start = shared_start();
    *start = (struct start){.jail = jail, .run = run, .errors = errors[1]};
    /* Inherited: when memory runs out, the kernel ends the run and not the launcher or the server. */
    set_oom_score(jail, "1000");
    run->pid = start_child(start, &run->pidfd);
    if (run->pid < 0) fail("fork for", run->arguments[0]);
    set_oom_score(jail, jail->own_oom_score);
    close(errors[1]);
    run->errors = errors[0];
    if (start->failed_step) {
        waitpid(run->pid, NULL, 0);
        errno = start->error;
        fail(start->failed_step, run->arguments[0]);
    }
}
