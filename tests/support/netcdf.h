/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SUPPORT_NETCDF_H
#define MIRA_TESTS_SUPPORT_NETCDF_H

/* Reads our output files with the NetCDF library alone, as a user's program would. */

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t n;
    const double *values; /* last until the suite ends; NaN for the fill value */
} test_array;

test_array test_variable(const char *path, const char *name);
bool test_has_variable(const char *path, const char *name);

/* A text attribute of the file. */
const char *test_attribute(const char *path, const char *name);

/* Of two arrays of one length, which must have their NaNs in the same places. */
double test_largest_difference(test_array a, test_array b);

#endif
