/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SUPPORT_PROGRAM_H
#define MIRA_TESTS_SUPPORT_PROGRAM_H

/* Runs the program that $MIRASIM_PROGRAM names, without a shell. */

#include <stdbool.h>

#include "tests/support/support.h"

typedef struct {
    int status;            /* 128 + the signal, if one ended it */
    const char *out, *err; /* stdout and stderr; they last until the next run */
} test_outcome;

/* The arguments end with NULL: test_program("config", "--seed", "2", NULL). */
test_outcome test_program(const char *argument, ...);

/* The same with stdout sent to a file, such as /dev/full; `out` is then "". */
test_outcome test_program_to(const char *stdout_path, const char *const *arguments);

/* The same, but the program is sent a signal once `ready` says so. */
test_outcome test_program_signalled(const char *const *arguments, bool (*ready)(void),
                                    int signal_number);

/* The scratch files of a pass that has gone through simulate, process and score. */
typedef struct {
    test_path level0, truth, level1, result;
} test_products;

/* The last two use that many threads. Asserts that all went well. */
test_products test_three_commands(const char *config_path, const char *threads);

#define assert_status(outcome, expected)                                                 \
    ck_assert_msg((outcome).status == (expected), "status %d: %.900s", (outcome).status, \
                  (outcome).err)

#endif
