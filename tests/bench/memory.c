/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <fcntl.h>
#include <malloc.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/bench/bench.h"

/* With one assignment, and up to two more arguments. */
static double peak_gb(const char *assignment, const char *first, const char *second)
{
    char program[MIRA_PATH_MAX] = "", result[MIRA_PATH_MAX];
    const char *folder = getenv("MIRASIM_BUILD");
    snprintf(program, sizeof program, "%s/mirasim", folder ? folder : "build");
    snprintf(result, sizeof result, "%s/bench.nc", folder ? folder : "build");

    char *const arguments[] = {program, "run",  "--quiet",     "--set",        (char *)assignment,
                               "-o",    result, (char *)first, (char *)second, NULL};

    /* A child's peak starts from its parent's, so forget what the earlier parts used. */
    malloc_trim(0);
    FILE *peak = fopen("/proc/self/clear_refs", "w");
    if (peak) {
        fputs("5", peak);
        fclose(peak);
    }

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    int status = -1;
    struct rusage usage = {0};
    if (posix_spawn(&child, program, &actions, NULL, arguments, environ) == 0)
        wait4(child, &status, 0, &usage);
    posix_spawn_file_actions_destroy(&actions);
    unlink(result);
    mira_error err;
    bench_require(status == 0 || mira_fail(&err, "%s did not run", program), &err);
    return 1024e-9 * usage.ru_maxrss;
}

double bench_peak_gb(const char *setting, int snapshots)
{
    char assignment[MIRA_NAME_MAX];
    snprintf(assignment, sizeof assignment, "run.snapshots=%d", snapshots);
    return peak_gb(assignment, setting ? "--set" : NULL, setting);
}

double bench_config_peak_gb(const char *path, const char *setting)
{
    return peak_gb(setting, path, NULL);
}

void bench_memory(const bench_context *context)
{
    (void)context;
    const double short_gb = bench_peak_gb(NULL, 250), long_gb = bench_peak_gb(NULL, 2500);
    printf("\nPeak memory of the default run:\n");
    bench_report("2,500 snapshots", long_gb, "GB", 1.5, false);
    bench_report("against 250 snapshots", long_gb / short_gb, "times", 1.05, false);
}
