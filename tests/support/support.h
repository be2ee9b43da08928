/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SUPPORT_SUPPORT_H
#define MIRA_TESTS_SUPPORT_SUPPORT_H

/* What every suite shares. A suite is one program: its file defines add_tests(). */

#include <check.h>
#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "core/base/error.h"

/* The suite's tcase_add_test calls. The tests run in order, in one process. */
void add_tests(TCase *tests);

typedef struct {
    char text[1024];
} test_path;

/* Finds a file under $MIRASIM_TEST_DATA, such as "reference/igrf14.csv". If that is unset, reports
 * the running test as skipped and gives false: the test should then return. */
bool test_data(const char *name, test_path *path);

/* Reports the running test as skipped. */
void test_skip(const char *reason);

/* A path in a scratch folder that is removed when the suite ends. */
test_path test_scratch(const char *name);

/* A scratch file with that content. */
test_path test_write(const char *name, const char *text);
test_path test_write_bytes(const char *name, const void *bytes, size_t size);

/* Warnings sent to test_log() gather in test_warnings(); each call of test_log() clears them. */
const mira_log *test_log(void);
const char *test_warnings(void);

/* Asserts that a call succeeded, and shows its message if not. */
#define assert_ok(call, err) ck_assert_msg(call, "%s", (err).message)

#define assert_contains(text, part) \
    ck_assert_msg(strstr(text, part) != NULL, "\"%s\" lacks \"%s\"", text, part)

/* For the figures that the docs quote: with $MIRASIM_FIGURES set, each is printed too. */
#define assert_at_most(value, limit) test_at_most(value, limit, #value, __FILE__, __LINE__)
void test_at_most(double value, double limit, const char *what, const char *file, int line);

#define assert_complex_near(a, b, tolerance) ck_assert_double_le(cabs((a) - (b)), tolerance)

#endif
