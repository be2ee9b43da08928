/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_NCINPUT_H
#define MIRA_CORE_BASE_NCINPUT_H

/* The one way in for NetCDF files. Left alone, the library takes some paths for network addresses
 * and reads the lost part of a truncated classic file as zeros. Only the functions that are given
 * a path name it in their messages; after the others, add it with mira_error_prefix. */

#include <limits.h>
#include <stddef.h>

#include "core/base/error.h"
#include "core/base/pool.h"

typedef struct {
    char path[PATH_MAX]; /* absolute and canonical, which no library takes for a URL */
    size_t size;
} mira_local_file;

/* Refuses whatever is not a readable regular file with something in it. */
bool mira_local_file_find(const char *path, mira_local_file *file, mira_error *err);

/* Opens a whole, local NetCDF file for reading. Close it with nc_close. */
bool mira_nc_open(const char *path, int *ncid, mira_error *err);

/* The same for a NetCDF-4 file embedded in the program, from `bytes` up to `end`. */
bool mira_nc_open_embedded(const unsigned char *bytes, const unsigned char *end, int *ncid,
                           mira_error *err);

/* Turns the status of a NetCDF call into "cannot read <what>: <cause>". */
bool mira_nc_check(int status, const char *what, mira_error *err);

/* Finds a variable. If there is none of that name, the message lists those that are there. */
bool mira_nc_variable(int ncid, const char *name, int *varid, mira_error *err);

/* A text attribute of either NetCDF type (varid may be NC_GLOBAL), cut to fit `size`. If there is
 * none, gives false and "". */
bool mira_nc_text(int ncid, int varid, const char *name, char *text, size_t size);

/* The same at any length. NULL if there is none, or no memory, which mira_pool_check tells. */
char *mira_nc_long_text(int ncid, int varid, const char *name, mira_pool *pool);

/* The values of a numeric attribute. Returns how many: 0 if there is none or more than `room`. */
size_t mira_nc_numbers(int ncid, int varid, const char *name, double *values, size_t room);

#endif
