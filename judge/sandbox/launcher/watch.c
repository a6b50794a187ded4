/* Follows one run to its end: samples it, stops it at a limit, reaps all of it, and records why it ended. */
#include "launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { SAMPLE_US = 5000, MOST_WALL_LIMITS = 5, CHUNK_BYTES = 64 << 10, LARGE_PIPE_BYTES = 1 << 20 };

/* Set only while the leader is unreaped, which keeps its number from being given to another group. */
static pid_t current_group;

static int64_t now_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static int64_t microseconds(struct timeval time) {
    return time.tv_sec * 1000000LL + time.tv_usec;
}

static int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static void kill_and_reap(struct reply *reply) {
    pid_t leader = current_group;
    current_group = 0;
    kill(-leader, SIGKILL);
    int status;
    struct rusage used;
    for (pid_t pid; (pid = wait4(-1, &status, __WALL, &used)) > 0;) {
        reply->cpu_us += microseconds(used.ru_utime) + microseconds(used.ru_stime);
        reply->memory_kib = larger(reply->memory_kib, used.ru_maxrss);
        if (pid == leader) reply->wait_status = status;
    }
}

void end_current_run(void) {
    if (current_group > 0) kill_and_reap(&(struct reply){0});
}

/* Keeps the start, where a compiler's first error is, and the end, where a crash report is. */
static ssize_t drain_errors(int errors, struct outcome *outcome) {
    static char chunk[CHUNK_BYTES];
    ssize_t length = read(errors, chunk, sizeof chunk);
    if (length <= 0) return length;
    size_t room = sizeof outcome->errors - outcome->errors_length;
    size_t fitting = (size_t)length < room ? (size_t)length : room;
    memcpy(outcome->errors + outcome->errors_length, chunk, fitting);
    outcome->errors_length += fitting;

    size_t rest = (size_t)length - fitting;
    size_t newest = rest < ERRORS_TAIL ? rest : ERRORS_TAIL;
    if (newest) {
        char *tail = outcome->errors + ERRORS_HEAD;
        memmove(tail, tail + newest, ERRORS_TAIL - newest);
        memcpy(tail + ERRORS_TAIL - newest, chunk + (size_t)length - newest, newest);
    }
    return length;
}

/* Waking for each small write would cost the run a context switch each time. So after a trickle the pipe is
 * enlarged and left alone until the next sample, unless the user's quota of pipe memory is used up.
 * Returns whether to go on watching it until then. */
static bool serve_errors(int errors, struct outcome *outcome) {
    ssize_t length = 0, total = 0;
    while (total < LARGE_PIPE_BYTES && (length = drain_errors(errors, outcome)) > 0) total += length;
    if (length == 0) return false;
    return total >= CHUNK_BYTES || fcntl(errors, F_SETPIPE_SZ, LARGE_PIPE_BYTES) < 0;
}

static enum stop passed_limit(const struct jail *jail, const struct run *run, const struct usage *usage) {
    struct stat output = {0};
    if (run->output >= 0 && fstat(run->output, &output)) fail("inspect", "the output");
    if (usage->memory_kib > run->limits.memory_kib) return STOP_MEMORY;
    if (output.st_size > run->limits.output_bytes) return STOP_OUTPUT;
    if (usage->cpu_us > run->limits.cpu_us) return STOP_CPU;
    if (usage->tasks > run->limits.tasks) return STOP_TASKS;
    if (disk_bytes(jail) > run->limits.disk_bytes) return STOP_DISK;
    return STOP_NONE;
}

/* The launcher holds a run's pipe until it has reported the run's end, so that this is known before the reader
 * sees end-of-file. But a run that closes its output and goes on means the reader to see that. */
static void let_go_of_closed_pipe(struct run *run) {
    char path[32];
    struct stat ours, theirs;
    if (run->output < 0 || fstat(run->output, &ours) || !S_ISFIFO(ours.st_mode)) return;
    snprintf(path, sizeof path, "/proc/%d/fd/1", run->pid);
    if (!stat(path, &theirs) && theirs.st_ino == ours.st_ino) return;
    close(run->output);
    run->output = -1;
}

/* Time spent waiting for a busy machine's CPU is not the program's fault, up to a bound. */
static bool out_of_wall_time(const struct run *run, int64_t elapsed_us, int64_t waited_us) {
    int64_t limit = run->limits.wall_us;
    return elapsed_us > MOST_WALL_LIMITS * limit || elapsed_us - waited_us > limit;
}

static enum stop wait_for_end(const struct jail *jail, struct run *run, int64_t start, struct outcome *outcome) {
    enum { ENDED, ERRORS, WORKER };
    struct pollfd events[] = {{run->pidfd, POLLIN, 0}, {run->errors, POLLIN, 0}, {CONTROL, POLLIN, 0}};
    int64_t waited_us = 0;
    for (int64_t next_sample = start + SAMPLE_US;;) {
        struct timespec timeout = {0, (long)larger(next_sample - now_us(), 0) * 1000};
        if (ppoll(events, COUNT(events), &timeout, NULL) < 0 && errno != EINTR) fail("wait for", "the run");
        if (events[WORKER].revents) {
            char abort_request;
            if (read(CONTROL, &abort_request, 1) == 1) return STOP_ABORTED;
            end_current_run();
            _exit(0);
        }
        if (events[ENDED].revents) return STOP_NONE;
        if (events[ERRORS].revents && !serve_errors(run->errors, outcome)) events[ERRORS].fd = -1;
        int64_t now = now_us();
        if (now < next_sample) continue;
        events[ERRORS].fd = run->errors;
        let_go_of_closed_pipe(run);

        struct usage usage;
        measure_descendants(getpid(), now - start > run->limits.wall_us / 2, &usage);
        /* Read early and remembered, because the thread that waited may end before the others. */
        waited_us = larger(waited_us, usage.longest_wait_us);
        enum stop stop = passed_limit(jail, run, &usage);
        if (stop == STOP_MEMORY) outcome->reply.memory_kib = usage.memory_kib;
        if (stop) return stop;
        if (out_of_wall_time(run, now - start, waited_us)) return STOP_WALL;
        next_sample = now_us() + SAMPLE_US;
    }
}

void watch(const struct jail *jail, struct run *run, struct outcome *outcome) {
    struct reply *reply = &outcome->reply;
    *reply = (struct reply){.kind = REPLY_OK};
    outcome->errors_length = 0;

    int64_t start = now_us();
    spawn(jail, run);
    current_group = run->pid;
    reply->stop = wait_for_end(jail, run, start, outcome);
    reply->wall_us = now_us() - start;
    if (run->extras & EXTRA_WAITS) {
        struct usage last;
        measure_descendants(getpid(), true, &last);
        reply->waited_us = last.longest_wait_us;
    }
    kill_and_reap(reply);
    while (drain_errors(run->errors, outcome) > 0) continue;

    /* A limit passed between two samples counts the same as one that was caught. */
    struct usage total = {.cpu_us = reply->cpu_us, .memory_kib = reply->memory_kib};
    if (!reply->stop) reply->stop = passed_limit(jail, run, &total);
}
