/* Makes a program that follows testlib's convention a validator of the ICPC package format.
 *
 * It is linked with the unchanged program, as C or as C++, and runs before main. It forks: the child goes on
 * to main with its arguments in testlib's order, and the parent turns the child's ending into 42 or 43.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { VALIDATOR, CHECKER, INTERACTOR, INTERACTOR_THEN_CHECKER };
enum { VALID = 42, INVALID = 43, FAILED = 1 };
enum { IN_CHILD = -1, OK = 0, WRONG = 1, BADLY_PRESENTED = 2, FAIL = 3, POINTS = 7 };

/* Set in the child that is to check an interactor's report. */
char **checker_arguments;

static char output[4096], message[4096], score[4096], points[64];

/* The child's exit code. Its standard error goes to `errors`, if that is given. */
static int run(const char *errors) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        if (errors && dup2(open(errors, O_WRONLY | O_CREAT | O_TRUNC, 0644), 2) < 0) _exit(FAIL);
        return IN_CHILD;
    }
    if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status)) return FAIL;
    return WEXITSTATUS(status);
}

static void save_output(int from_input) {
    static char chunk[1 << 16];
    FILE *file = fopen(output, "wb");
    ssize_t size = 0;
    if (!file) _exit(FAILED);
    while (from_input && (size = read(0, chunk, sizeof chunk)) > 0) fwrite(chunk, 1, size, file);
    if (size < 0 || ferror(file) || fclose(file)) _exit(FAILED);
}

static void read_points(void) {
    FILE *file = fopen(message, "r");
    if (!SCORED || !file || fscanf(file, "%63s", points) != 1) _exit(FAILED);
    if (!strcmp(points, "points") && fscanf(file, "%63s", points) != 1) _exit(FAILED);
    fclose(file);
}

__attribute__((constructor(101))) static void adapt(int count, char **arguments) {
    int code, turn, unscored = 0;
    double factor = 1;
    if (ROLE == VALIDATOR) {
        code = run(NULL);
        if (code == IN_CHILD) return;
        _exit(code == OK ? VALID : INVALID);
    }
    if (count < 4) _exit(FAILED);
    snprintf(output, sizeof output, "%s/output", arguments[3]);
    snprintf(message, sizeof message, "%s/judgemessage.txt", arguments[3]);
    snprintf(score, sizeof score, "%s/score.txt", arguments[3]);
    arguments[3] = arguments[2];
    arguments[2] = output;
    /* The first flag may be a factor for the points, or say that the test is worth none. testlib takes that
     * place for the file to put its message in. --testset and --group may follow. */
    if (count > 4 && strcmp(arguments[4], "--testset")) {
        unscored = !strcmp(arguments[4], "unscored");
        factor = atof(arguments[4]);
        arguments[4] = message;
    }
    save_output(ROLE == CHECKER);

    for (turn = 0; turn <= (ROLE == INTERACTOR_THEN_CHECKER); turn++) {
        checker_arguments = turn ? arguments : NULL;
        code = run(message);
        if (code == IN_CHILD) return;
        if (code == POINTS) read_points();
        if (code == POINTS && atof(points) == 0 && !unscored) code = WRONG;
        if (code != OK && code != POINTS) break;
    }
    unlink(output);
    if (code == WRONG || code == BADLY_PRESENTED) _exit(INVALID);
    if (code != OK && code != POINTS) _exit(FAILED);
    if (points[0]) {
        FILE *file = fopen(score, "w");
        if (!file || fprintf(file, "%.9f", atof(points) * factor) < 0 || fclose(file)) _exit(FAILED);
    }
    _exit(VALID);
}
