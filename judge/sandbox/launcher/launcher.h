#ifndef SUDIJA_LAUNCHER_H
#define SUDIJA_LAUNCHER_H

#define _GNU_SOURCE
#include <linux/filter.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/types.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* The wire format. protocol.py is its other half. */

enum { CONTROL = 0 };
enum { REPLY_OK, REPLY_FAILED };
enum { EXTRA_SEARCH = 1, EXTRA_OWN_MAPS = 2, EXTRA_WAITS = 4 };
/* A run finds the FIFOs that it is given as descriptors from FIRST_FIFO on, above all of the launcher's own. */
enum { FIRST_FIFO = 128, MOST_FIFOS = 64 };
enum stop { STOP_NONE, STOP_CPU, STOP_WALL, STOP_MEMORY, STOP_OUTPUT, STOP_DISK, STOP_TASKS, STOP_ABORTED };

/* A filter is built before the run's pid is known, so it holds this value in its place. */
#define OWN_PID_PLACEHOLDER 0x7ffffabcu

struct limits {
    int64_t cpu_us, wall_us, memory_kib, output_bytes, disk_bytes, tasks, stack_bytes;
};

/* Followed by the filter, then the arguments and the environment, each ended by NUL. */
struct request {
    struct limits limits;
    int64_t core, extras, filter_bytes, argument_count, variable_count, fifo_count;
};

/* Followed by standard error, or by the reason when `kind` is REPLY_FAILED. */
struct reply {
    int64_t kind, stop, wait_status, cpu_us, wall_us, memory_kib, waited_us;
};

struct jail {
    bool namespaces, switch_user;
    uid_t uid;
    gid_t gid;
    const char *uid_map, *gid_map;
    char **mount_plan;
    int scratch, program;
    /* Files that a run writes to in order to join its cgroup, and with v2 the cgroup's folder. */
    int entrances[2], entrance_count, cgroup;
    /* `last_pid` is the namespace's counter of process numbers, or -1. */
    int oom_score, last_pid;
    char own_oom_score[8];
    rlim_t largest_stack;
};

struct run {
    struct limits limits;
    int core;
    int64_t extras;
    struct sock_fprog filter;
    char **arguments, **environment;
    int input, output, ruleset;
    int fifos[MOST_FIFOS], fifo_count;
    int errors, pidfd;
    pid_t pid;
};

enum { ERRORS_HEAD = 24 << 10, ERRORS_TAIL = 8 << 10 };

struct outcome {
    struct reply reply;
    size_t errors_length;
    char errors[ERRORS_HEAD + ERRORS_TAIL];
};

struct usage {
    int64_t cpu_us, memory_kib, tasks, longest_wait_us;
};

/* main.c */
_Noreturn void fail(const char *step, const char *subject);

/* namespaces.c */
void enter_namespaces(struct jail *jail);
void build_root(struct jail *jail);

/* spawn.c */
void spawn(const struct jail *jail, struct run *run);

/* watch.c */
void watch(const struct jail *jail, struct run *run, struct outcome *outcome);
void end_current_run(void);

/* measure.c */
void measure_descendants(pid_t parent, bool with_waits, struct usage *usage);
int64_t disk_bytes(const struct jail *jail);

#endif
