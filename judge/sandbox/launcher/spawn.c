/* Starts one run: descriptors, resource limits, user, Landlock, seccomp, then the program. */
#include "launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef SYS_landlock_restrict_self
#define SYS_landlock_restrict_self 446
#endif

enum { OPEN_FILES = 256, PENDING_SIGNALS = 1024 };

/* The child shares the launcher's memory until it executes, and reports a failure here.
 * The program cannot reach this, so it cannot pass its own failure off as the judge's. */
struct start {
    const struct jail *jail;
    const struct run *run;
    int errors;
    const char *failed_step;
    int error;
};

static bool set_limits(const struct jail *jail, const struct limits *limits) {
    const struct {
        int resource;
        int64_t value;
    } settings[] = {
        /* Whole seconds: only a backstop for the watcher. */
        {RLIMIT_CPU, limits->cpu_us / 1000000 + 2},
        {RLIMIT_STACK, limits->memory_kib * 1024},
        /* One byte more than is allowed shows that the limit was passed. */
        {RLIMIT_FSIZE, limits->output_bytes + 1},
        {RLIMIT_NOFILE, OPEN_FILES},
        {RLIMIT_CORE, 0},
        {RLIMIT_MEMLOCK, 0},
    };
    for (size_t i = 0; i < COUNT(settings); i++) {
        rlim_t value = (rlim_t)settings[i].value;
        if (setrlimit(settings[i].resource, &(struct rlimit){value, value})) return false;
    }
    /* Outside a user namespace these two count all of the user's processes, not the run's. */
    if (!jail->namespaces) return true;
    rlim_t tasks = 2 * (rlim_t)limits->tasks;
    return !setrlimit(RLIMIT_NPROC, &(struct rlimit){tasks, tasks}) &&
           !setrlimit(RLIMIT_SIGPENDING, &(struct rlimit){PENDING_SIGNALS, PENDING_SIGNALS});
}

static bool drop_privileges(const struct jail *jail) {
    /* Raw calls: libc's wrappers would act on the launcher's thread state, which is shared. */
    if (jail->switch_user &&
        (syscall(SYS_setgroups, 0, NULL) || syscall(SYS_setresgid, jail->gid, jail->gid, jail->gid) ||
         syscall(SYS_setresuid, jail->uid, jail->uid, jail->uid)))
        return false;
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {{0}};
    return !syscall(SYS_capset, &header, none);
}

static bool install_filter(const struct sock_fprog *filter) {
    uint32_t pid = (uint32_t)syscall(SYS_getpid);
    for (size_t i = 0; i < filter->len; i++)
        if (filter->filter[i].k == OWN_PID_PLACEHOLDER) filter->filter[i].k = pid;
    return !syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, 0, filter);
}

static const char *confine_and_execute(const struct start *start) {
    const struct run *run = start->run;
    if (setpgid(0, 0)) return "make a process group for";
    if (dup2(run->input, 0) < 0 || dup2(run->output, 1) < 0 || dup2(start->errors, 2) < 0)
        return "redirect the streams of";
    if (!set_limits(start->jail, &run->limits)) return "set the resource limits of";
    if (!drop_privileges(start->jail)) return "drop privileges for";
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

void spawn(const struct jail *jail, struct run *run) {
    static _Alignas(16) char stack[64 << 10];
    int errors[2];
    /* The mode lets a run of another user open /dev/stderr. */
    if (pipe2(errors, O_CLOEXEC) || fchmod(errors[1], 0666) || fcntl(errors[0], F_SETFL, O_NONBLOCK))
        fail("make a pipe", "");

    struct start start = {.jail = jail, .run = run, .errors = errors[1]};
    int flags = CLONE_VM | CLONE_VFORK | CLONE_PIDFD | SIGCHLD;
    run->pid = clone(become_run, stack + sizeof stack, flags, &start, &run->pidfd);
    if (run->pid < 0) fail("fork for", run->arguments[0]);
    close(errors[1]);
    run->errors = errors[0];
    if (start.failed_step) {
        waitpid(run->pid, NULL, 0);
        errno = start.error;
        fail(start.failed_step, run->arguments[0]);
    }
}
