/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SUPPORT_PROGRAM_H
#define MIRA_TESTS_SUPPORT_PROGRAM_H

/* Runs the program that $MIRASIM_PROGRAM names, without a shell. */

#include <stdbool.h>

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

#define assert_status(outcome, expected)                                                 \
    ck_assert_msg((outcome).status == (expected), "status %d: %.900s", (outcome).status, \
                  (outcome).err)

#endif
