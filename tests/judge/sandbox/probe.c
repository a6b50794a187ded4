/* Does one thing, named by its first argument. Exits with 0 if that worked and 1 if it was refused.
 * Every loop is bounded, so it is also safe to run outside the sandbox, as a control. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <time.h>
#include <unistd.h>
#include <utime.h>

static char block[1 << 20];
static long number;

static void *nap(void *unused) {
    sleep(20);
    return unused;
}

static void *spin(void *unused) {
    while (clock() < number * (CLOCKS_PER_SEC / 1000)) continue;
    return unused;
}

static void *fill_and_nap(void *unused) {
    volatile char *memory = malloc(number << 20);
    for (long i = 0; i < number << 20; i += 4096) memory[i] = 1;
    return nap(unused);
}

static int print_file(const char *path) {
    int file = open(path, O_RDONLY);
    ssize_t length = file < 0 ? -1 : read(file, block, sizeof block);
    return length > 0 && write(1, block, length) == length;
}

static int write_files(int deleted) {
    for (long i = 0; i < number; i++) {
        char name[24];
        sprintf(name, "%ld", i);
        int file = open(name, O_WRONLY | O_CREAT, 0600);
        if ((deleted && unlink(name)) || write(file, block, sizeof block) != sizeof block) return 0;
    }
    return 1;
}

__attribute__((optimize("no-stack-clash-protection"), noinline)) static int use_local_array(void) {
    volatile char array[number << 20];
    array[0] = 1;
    return array[0];
}

static int connect_to(const char *place) {
    struct sockaddr_in tcp = {AF_INET, htons(number), {htonl(INADDR_LOOPBACK)}, {0}};
    struct sockaddr_un local = {AF_UNIX, {0}};
    if (number) return !connect(socket(AF_INET, SOCK_STREAM, 0), (void *)&tcp, sizeof tcp);
    strncpy(local.sun_path, place, sizeof local.sun_path - 1);
    int pair[2];
    if (!socketpair(AF_UNIX, SOCK_DGRAM, 0, pair) && sendto(pair[0], "x", 1, 0, (void *)&local, sizeof local) == 1)
        return 1;
    return !connect(socket(AF_UNIX, SOCK_DGRAM, 0), (void *)&local, sizeof local);
}

static int start_sleepers(void) {
    for (long i = 0; i < number; i++) {
        pid_t child = fork();
        if (child < 0) return 0;
        if (child == 0) {
            setsid();
            setpgid(0, 0);
            _exit(!!nap(NULL));
        }
    }
    return 1;
}

static int start_threads(void *(*work)(void *), long count) {
    pthread_t thread;
    for (long i = 0; i < count; i++)
        if (pthread_create(&thread, NULL, work, NULL)) return 0;
    return !pthread_join(thread, NULL);
}

static int act(const char *what, const char *argument) {
    struct rlimit limit;
    struct rusage usage;
    cpu_set_t cores;
    pthread_t thread;
#define ON(name) if (!strcmp(what, name))
    ON("read") return print_file(argument);
    ON("list") return opendir(argument) != NULL;
    ON("append") return write(open(argument, O_WRONLY | O_APPEND), "x", 1) == 1;
    ON("create") return open(argument, O_WRONLY | O_CREAT | O_EXCL, 0600) >= 0;
    ON("truncate") return !truncate(argument, 0) || open(argument, O_RDONLY | O_TRUNC) >= 0;
    ON("delete") return !unlink(argument);
    ON("rename") return !rename(argument, "taken");
    ON("link") return !link(argument, "taken") || !symlink(argument, "taken");
    ON("chmod") return !chmod(argument, 0777);
    ON("utime") return !utime(argument, NULL);
    ON("xattr") return !setxattr(argument, "user.mark", "x", 1, 0);
    ON("connect") return connect_to(argument);
    ON("signal") return !kill(number, SIGCONT) || !syscall(SYS_tgkill, number, number, SIGCONT) ||
                        !syscall(SYS_tkill, number, SIGCONT) || !fcntl(0, F_SETOWN, number) ||
                        syscall(SYS_pidfd_open, number, 0) >= 0;
    ON("trace") return !ptrace(PTRACE_SEIZE, number, 0, 0);
    ON("limit") return !prlimit(number, RLIMIT_NOFILE, NULL, &limit);
    ON("shared-memory") return !shmctl(shmget(IPC_PRIVATE, 4096, 0600), IPC_RMID, NULL);
    ON("memory-file") return memfd_create("hidden", 0) >= 0;
    ON("shared-pages") return mmap(NULL, 4096, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0) != MAP_FAILED;
    ON("keyring") return syscall(SYS_add_key, "user", "mark", "x", 1, -2) >= 0;
    ON("io-uring") return syscall(SYS_io_uring_setup, 1, block) >= 0;
    ON("namespace") return !unshare(CLONE_NEWUSER);
    ON("fork") return start_sleepers();
    ON("fork-and-wait") return start_sleepers() && wait(NULL) > 0;
    ON("threads") return start_threads(nap, number);
    ON("spin") return !spin(NULL);
    ON("spin-threads") return start_threads(spin, 4);
    ON("spin-crowd") return start_threads(spin, 16);
    ON("spin-child") return fork() ? wait(NULL) > 0 : !spin(NULL);
    ON("sleep") return !nap(NULL);
    ON("fill") return !fill_and_nap(NULL);
    ON("fill-children") return fork() >= 0 && fork() >= 0 && !fill_and_nap(NULL);
    ON("fill-after-main") if (!pthread_create(&thread, NULL, fill_and_nap, NULL)) pthread_exit(NULL);
    ON("fill-briefly") return mmap(NULL, number << 20, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0) != MAP_FAILED;
    ON("page-tables") {
        volatile char *memory = mmap(NULL, number << 29, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        for (long i = 0; i < number << 29; i += 2 << 20) (void)memory[i];
        return !nap(NULL);
    }
    ON("files") return write_files(0);
    ON("deleted-files") return write_files(1);
    ON("deleted-files-and-wait") return write_files(1) && !nap(NULL);
    ON("map-input") {
        char *input = mmap(NULL, number, PROT_READ, MAP_SHARED, 0, 0);
        return input != MAP_FAILED && write(1, input, number) == number;
    }
    ON("map-input-to-write") return mmap(NULL, 1, PROT_WRITE, MAP_SHARED, 0, 0) != MAP_FAILED ||
                                    !mprotect(mmap(NULL, 1, PROT_READ, MAP_SHARED, 0, 0), 1, PROT_WRITE);
    ON("local-array") return use_local_array();
    ON("raise-stack") return !setrlimit(RLIMIT_STACK, &(struct rlimit){number, number});
    ON("print") for (long i = 0; i < number; i++) putchar('x');
    ON("print") return 1;
    ON("complain") for (long i = 0; i < number; i++) dprintf(2, "line %ld\n", i);
    ON("complain") return !getrusage(RUSAGE_SELF, &usage) && printf("%ld", usage.ru_nvcsw + usage.ru_nivcsw);
    ON("abort") abort();
    ON("allow-dump") return !setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) ||
                            !syscall(SYS_setrlimit, RLIMIT_CORE, &(struct rlimit){0, 0});
    ON("dump-limit") return !syscall(SYS_getrlimit, RLIMIT_CORE, &limit) && printf("%ld", (long)limit.rlim_cur);
    ON("auxiliary-vector") return prctl(0x41555856, block, 4096, 0, 0) > 0;
    ON("descriptors") for (int file = 3; file < 256; file++) if (fcntl(file, F_GETFD) >= 0) return 1;
    ON("environment") for (char **each = environ; *each; each++) puts(*each);
    ON("identity") return printf("%d %d", getuid(), getpid());
    ON("core") return !sched_getaffinity(0, sizeof cores, &cores) && printf("%d %d", CPU_COUNT(&cores), sched_getcpu());
#ifdef __x86_64__
    /* getpid, by the 32-bit convention. */
    ON("other-architecture") __asm__ volatile("int $0x80" : "=a"(number) : "a"(20));
    ON("other-architecture") return 1;
#endif
    return 0;
}

int main(int argc, char **argv) {
    const char *argument = argc > 2 ? argv[2] : "";
    number = atol(argument);
    return !act(argv[1], argument);
}
