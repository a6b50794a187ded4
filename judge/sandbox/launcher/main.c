/*
 * The launcher starts, limits and measures the runs of one jail. It knows nothing of verdicts.
 *
 *   worker (Python) -- socket on descriptor 0 --> launcher --> run --> its children, if it may have any
 *
 * With namespaces there is one more process: the launcher forks once into them, the child (PID 1 there)
 * serves the socket, and the parent only waits for it. A run is never PID 1.
 *
 * A run is a process group that nothing can leave, because its filter refuses setpgid and setsid.
 * The launcher is the reaper of all of it. When the socket closes, it ends the run and exits.
 */
#include "launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

enum { REQUEST_BYTES = 96 << 10, MOST_STRINGS = 1024, MOST_DESCRIPTORS = 3 + MOST_FIFOS };

union descriptors {
    struct cmsghdr header;
    char space[CMSG_SPACE(MOST_DESCRIPTORS * sizeof(int))];
};

static bool send_reply(struct reply *reply, void *text, size_t length, const int *fds, size_t fd_count) {
    struct iovec parts[] = {{reply, sizeof *reply}, {text, length}};
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT(parts)};
    union descriptors control = {0};
    if (fd_count) {
        message.msg_control = &control;
        message.msg_controllen = CMSG_SPACE(fd_count * sizeof(int));
        control.header.cmsg_level = SOL_SOCKET;
        control.header.cmsg_type = SCM_RIGHTS;
        control.header.cmsg_len = CMSG_LEN(fd_count * sizeof(int));
        memcpy(CMSG_DATA(&control.header), fds, fd_count * sizeof(int));
    }
    return sendmsg(CONTROL, &message, MSG_NOSIGNAL) >= 0;
}

_Noreturn void fail(const char *step, const char *subject) {
    char reason[1024];
    snprintf(reason, sizeof reason, "%s%s%s: %s", step, *subject ? " " : "", subject, strerror(errno));
    end_current_run();
    send_reply(&(struct reply){.kind = REPLY_FAILED}, reason, strlen(reason), NULL, 0);
    _exit(1);
}

static _Noreturn void refuse(const char *what) {
    errno = EINVAL;
    fail("read", what);
}

static char *take_strings(char *next, const char *end, int64_t count, char **strings) {
    if (count < 0 || count >= MOST_STRINGS) refuse("the request's strings");
    for (int64_t i = 0; i < count; i++) {
        char *terminator = memchr(next, 0, (size_t)(end - next));
        if (!terminator) refuse("the request's strings");
        strings[i] = next;
        next = terminator + 1;
    }
    strings[count] = NULL;
    return next;
}

static bool receive(struct run *run) {
    static struct {
        struct request header;
        struct sock_filter body[REQUEST_BYTES / sizeof(struct sock_filter)];
    } request;
    static char *arguments[MOST_STRINGS], *environment[MOST_STRINGS];

    union descriptors control = {0};
    struct iovec part = {&request, sizeof request};
    struct msghdr message = {
        .msg_iov = &part, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
    ssize_t length = recvmsg(CONTROL, &message, MSG_CMSG_CLOEXEC);
    if (length <= 0) return false;
    /* A request to abort that came after its run had ended. */
    if (length == 1) return receive(run);

    int64_t filter_bytes = request.header.filter_bytes, fifo_count = request.header.fifo_count;
    if (message.msg_flags & (MSG_TRUNC | MSG_CTRUNC) || fifo_count < 0 || fifo_count > MOST_FIFOS ||
        control.header.cmsg_len < CMSG_LEN((size_t)(2 + fifo_count) * sizeof(int)) ||
        filter_bytes <= 0 || filter_bytes > length - (ssize_t)sizeof request.header ||
        request.header.argument_count < 1)
        refuse("the request");

    /* The input, the output, the FIFOs, and the ruleset if there is one. */
    int fds[MOST_DESCRIPTORS];
    memset(fds, -1, sizeof fds);
    memcpy(fds, CMSG_DATA(&control.header), control.header.cmsg_len - CMSG_LEN(0));
    *run = (struct run){
        .limits = request.header.limits,
        .core = (int)request.header.core,
        .extras = request.header.extras,
        .filter = {(unsigned short)((size_t)filter_bytes / sizeof request.body[0]), request.body},
        .arguments = arguments,
        .environment = environment,
        .input = fds[0],
        .output = fds[1],
        .ruleset = fds[2 + fifo_count],
        .fifo_count = (int)fifo_count,
    };
    memcpy(run->fifos, fds + 2, (size_t)fifo_count * sizeof(int));
    const char *end = (char *)&request + length;
    char *next = (char *)request.body + filter_bytes;
    next = take_strings(next, end, request.header.argument_count, arguments);
    take_strings(next, end, request.header.variable_count, environment);
    return true;
}

static int open_folder(const char *path) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) fail("open", path);
    return folder;
}

static void add_cgroup(struct jail *jail, const char *version, const char *path) {
    if (jail->entrance_count == COUNT(jail->entrances)) refuse("the cgroups");
    bool unified = !strcmp(version, "2");
    int folder = open_folder(path);
    int entrance = openat(folder, unified ? "cgroup.procs" : "tasks", O_WRONLY | O_CLOEXEC);
    if (entrance < 0) fail("open the entrance of", path);
    jail->entrances[jail->entrance_count++] = entrance;
    if (unified)
        jail->cgroup = folder;
    else
        close(folder);
}

static struct jail read_options(char **option) {
    struct jail jail = {.scratch = -1, .program = -1, .cgroup = -1, .last_pid = -1};
    for (; *option; option += 3) {
        if (!option[1] || !option[2]) refuse(*option);
        if (!strcmp(*option, "--user")) {
            jail.switch_user = true;
            jail.uid = (uid_t)strtoul(option[1], NULL, 10);
            jail.gid = (gid_t)strtoul(option[2], NULL, 10);
        } else if (!strcmp(*option, "--cgroup")) {
            add_cgroup(&jail, option[1], option[2]);
        } else if (!strcmp(*option, "--folders")) {
            jail.scratch = open_folder(option[1]);
            jail.program = open_folder(option[2]);
        } else if (!strcmp(*option, "--namespaces")) {
            jail.namespaces = true;
            jail.uid_map = option[1];
            jail.gid_map = option[2];
            jail.mount_plan = option + 3;
            break;
        } else {
            refuse(*option);
        }
    }
    return jail;
}

/* Runs inherit all of this, and must not depend on how the worker was started. */
static void reset_inherited_state(void) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    for (int number = 1; number < NSIG; number++) signal(number, SIG_DFL);
    umask(022);
    /* Only a limit of exactly 1 stops a dump that core_pattern pipes to a program, and it is too small for a
     * file. This fails where the hard limit is 0 already, and `sudija doctor` then says so. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){1, 1});
    /* A huge page would turn one touched byte into 2 MiB of measured memory. */
    if (prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0)) fail("turn off huge pages", "");
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)) fail("set no_new_privs", "");
}

/* Runs inherit this filter beneath their own. Any call made after it needs its name in syscalls.py. */
static void filter_own_calls(const char *hexadecimal) {
    static struct sock_filter program[BPF_MAXINSNS];
    unsigned char *bytes = (unsigned char *)program;
    size_t length = hexadecimal ? strlen(hexadecimal) / 2 : 0;
    if (!length || length > sizeof program) refuse("the launcher's filter");
    for (size_t i = 0; i < length; i++)
        bytes[i] = (unsigned char)strtoul((char[]){hexadecimal[2 * i], hexadecimal[2 * i + 1], 0}, NULL, 16);
    struct sock_fprog filter = {(unsigned short)(length / sizeof program[0]), program};
    if (prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter, 0, 0)) fail("apply seccomp to", "itself");
}

int main(int argc, char **argv) {
    (void)argc;
    reset_inherited_state();
    struct jail jail = read_options(argv + 1);
    if (jail.namespaces) enter_namespaces(&jail);
    /* Now, because the jail's own /proc is read-only. */
    jail.oom_score = open("/proc/self/oom_score_adj", O_RDWR | O_CLOEXEC);
    if (read(jail.oom_score, jail.own_oom_score, sizeof jail.own_oom_score - 1) <= 0) fail("read", "oom_score_adj");
    if (jail.namespaces) build_root(&jail);
    struct rlimit stack;
    if (getrlimit(RLIMIT_STACK, &stack)) fail("read", "the stack limit");
    jail.largest_stack = stack.rlim_max;
    if (prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)) fail("become a reaper", "");
    if (fchdir(jail.scratch)) fail("enter", "the scratch folder");
    if (access("/proc/thread-self/children", R_OK)) fail("read", "/proc/thread-self/children");
    filter_own_calls(getenv("FILTER"));

    int folders[] = {jail.scratch, jail.program, open_folder("/proc")};
    if (!send_reply(&(struct reply){.kind = REPLY_OK}, NULL, 0, folders, COUNT(folders))) return 1;
    close(folders[2]);

    static struct outcome outcome;
    struct run run;
    while (receive(&run)) {
        watch(&jail, &run, &outcome);
        if (!send_reply(&outcome.reply, outcome.errors, outcome.errors_length, NULL, 0)) return 1;
        int used[] = {run.input, run.output, run.ruleset, run.errors, run.pidfd};
        for (size_t i = 0; i < COUNT(used); i++)
            if (used[i] >= 0) close(used[i]);
        for (int i = 0; i < run.fifo_count; i++) close(run.fifos[i]);
    }
    return 0;
}
