/* Reads what a live run is using. Processes come and go meanwhile, so one that has gone counts as nothing. */
#include "launcher.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

/* Every entry costs at least a block, which bounds the number of files too. */
enum { ENTRY_BYTES = 4096, DEEPEST_FOLDER = 32 };

static bool read_task_file(pid_t pid, pid_t task, const char *name, char *text, size_t size) {
    char path[96];
    if (task)
        snprintf(path, sizeof path, "/proc/%d/task/%d/%s", pid, task, name);
    else
        snprintf(path, sizeof path, "/proc/%d/%s", pid, name);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    ssize_t length = read(file, text, size - 1);
    close(file);
    if (length <= 0) return false;
    text[length] = 0;
    return true;
}

static int64_t status_field(const char *status, const char *label) {
    const char *line = strstr(status, label);
    return line ? strtoll(line + strlen(label), NULL, 10) : 0;
}

static int64_t memory_kib(pid_t pid, pid_t task) {
    char status[4096];
    if (!read_task_file(pid, task, "status", status, sizeof status)) return 0;
    /* Page tables count: reading a sparse mapping grows them and nothing else. */
    return status_field(status, "\nVmRSS:") + status_field(status, "\nVmSwap:") + status_field(status, "\nVmPTE:");
}

static int64_t cpu_us(pid_t pid) {
    char text[1024];
    if (!read_task_file(pid, 0, "stat", text, sizeof text)) return 0;
    /* The name may hold anything, so the fields start after its last bracket. */
    const char *fields = strrchr(text, ')');
    long long user, system, children_user, children_system;
    if (!fields || sscanf(fields, ") %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %lld %lld %lld %lld", &user,
                          &system, &children_user, &children_system) != 4)
        return 0;
    return (user + system + children_user + children_system) * 1000000 / sysconf(_SC_CLK_TCK);
}

static int64_t waited_for_cpu_us(pid_t pid, pid_t task) {
    char text[128];
    long long waited_ns;
    if (!read_task_file(pid, task, "schedstat", text, sizeof text) || sscanf(text, "%*s %lld", &waited_ns) != 1)
        return 0;
    return waited_ns / 1000;
}

static void measure_process(pid_t pid, bool with_waits, struct usage *usage);

static void measure_children(pid_t pid, pid_t task, bool with_waits, struct usage *usage) {
    char children[4096];
    if (!read_task_file(pid, task, "children", children, sizeof children)) return;
    char *next = children;
    for (pid_t child; (child = (pid_t)strtol(next, &next, 10)) > 0;) measure_process(child, with_waits, usage);
}

static void measure_process(pid_t pid, bool with_waits, struct usage *usage) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", pid);
    DIR *tasks = opendir(path);
    if (!tasks) return;
    usage->cpu_us += cpu_us(pid);
    int64_t memory = 0;
    for (struct dirent *entry; (entry = readdir(tasks));) {
        pid_t task = atoi(entry->d_name);
        if (task <= 0) continue;
        usage->tasks++;
        /* A main thread that has exited reports no memory, so ask until one does. */
        if (!memory) memory = memory_kib(pid, task);
        int64_t waited_us = with_waits ? waited_for_cpu_us(pid, task) : 0;
        if (waited_us > usage->longest_wait_us) usage->longest_wait_us = waited_us;
        measure_children(pid, task, with_waits, usage);
    }
    usage->memory_kib += memory;
    closedir(tasks);
}

void measure_descendants(pid_t parent, bool with_waits, struct usage *usage) {
    *usage = (struct usage){0};
    measure_children(parent, parent, with_waits, usage);
}

static int64_t folder_bytes(int parent, const char *name, int depth) {
    if (depth > DEEPEST_FOLDER) return INT32_MAX;
    int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (folder < 0) return 0;
    DIR *entries = fdopendir(folder);
    if (!entries) fail("list", "the scratch folder");
    int64_t total = 0;
    for (struct dirent *entry; (entry = readdir(entries));) {
        struct stat status;
        if (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..") ||
            fstatat(folder, entry->d_name, &status, AT_SYMLINK_NOFOLLOW))
            continue;
        total += ENTRY_BYTES + status.st_blocks * 512;
        if (S_ISDIR(status.st_mode)) total += folder_bytes(folder, entry->d_name, depth + 1);
    }
    closedir(entries);
    return total;
}

int64_t disk_bytes(const struct jail *jail) {
    if (!jail->namespaces) return folder_bytes(jail->scratch, ".", 0);
    /* The tmpfs's own count includes deleted files that are still open. One inode is the folder itself. */
    struct statfs status;
    if (fstatfs(jail->scratch, &status)) fail("inspect", "the scratch folder");
    return (int64_t)(status.f_blocks - status.f_bfree) * status.f_bsize +
           (int64_t)(status.f_files - status.f_ffree - 1) * ENTRY_BYTES;
}
