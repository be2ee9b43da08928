/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tests/support/program.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_ARGUMENTS = 64 };

typedef struct {
    char *text;
    size_t room;
} capture;

static const char *read_capture(capture *into, const char *path)
{
    FILE *file = fopen(path, "r");
    ck_assert_ptr_nonnull(file);
    const ssize_t length = getdelim(&into->text, &into->room, '\0', file);
    fclose(file);
    return length > 0 ? into->text : "";
}

static pid_t start(const char *stdout_path, const char *const *arguments)
{
    char *argv[MAX_ARGUMENTS + 2] = {getenv("MIRASIM_PROGRAM")};
    ck_assert_msg(argv[0] && *argv[0], "MIRASIM_PROGRAM is not set; use make run-tests");
    for (size_t i = 0; arguments[i]; i++) {
        ck_assert_uint_lt(i, MAX_ARGUMENTS);
        argv[i + 1] = (char *)arguments[i];
    }

    const test_path out_path = test_scratch("program.out"), err_path = test_scratch("program.err");
    const int flags = O_WRONLY | O_CREAT | O_TRUNC;
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO,
                                     stdout_path ? stdout_path : out_path.text, flags, 0600);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, err_path.text, flags, 0600);
    pid_t child;
    const int failure = posix_spawn(&child, argv[0], &files, NULL, argv, environ);
    posix_spawn_file_actions_destroy(&files);
    ck_assert_msg(failure == 0, "%s: %s", argv[0], strerror(failure));
    return child;
}

static test_outcome finish(pid_t child, bool has_out)
{
    static capture out, err;
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return (test_outcome){
        .status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
        .out = has_out ? read_capture(&out, test_scratch("program.out").text) : "",
        .err = read_capture(&err, test_scratch("program.err").text),
    };
}

test_outcome test_program_to(const char *stdout_path, const char *const *arguments)
{
    return finish(start(stdout_path, arguments), !stdout_path);
}

test_outcome test_program_signalled(const char *const *arguments, bool (*ready)(void),
                                    int signal_number)
{
    const pid_t child = start(NULL, arguments);
    for (int waited_ms = 0; waited_ms < 120000 && !ready(); waited_ms += 10)
        usleep(10000);
    kill(child, signal_number);
    return finish(child, true);
}

test_outcome test_program(const char *argument, ...)
{
    const char *arguments[MAX_ARGUMENTS + 2] = {argument};
    va_list rest;
    va_start(rest, argument);
    for (size_t i = 0; i <= MAX_ARGUMENTS && arguments[i]; i++)
        arguments[i + 1] = va_arg(rest, const char *);
    va_end(rest);
    return test_program_to(NULL, arguments);
}

test_products test_three_commands(const char *config_path, const char *threads)
{
    const test_products p = {test_scratch("L0.nc"), test_scratch("truth.nc"), test_scratch("L1.nc"),
                             test_scratch("scored.nc")};
    test_outcome outcome =
        test_program("simulate", config_path, "-o", p.level0.text, "--truth", p.truth.text, NULL);
    assert_status(outcome, 0);
    outcome =
        test_program("process", p.level0.text, "--threads", threads, "-o", p.level1.text, NULL);
    assert_status(outcome, 0);
    outcome = test_program("score", p.level1.text, p.truth.text, "--threads", threads, "-o",
                           p.result.text, NULL);
    assert_status(outcome, 0);
    assert_contains(outcome.out, "sensitivity");
    return p;
}
