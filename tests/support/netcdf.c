/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tests/support/netcdf.h"

#include <math.h>
#include <netcdf.h>

#include "core/base/ncinput.h"
#include "tests/support/support.h"

static mira_pool pool;

static int open_file(const char *path)
{
    int ncid;
    ck_assert_msg(nc_open(path, NC_NOWRITE, &ncid) == NC_NOERR, "cannot open %s", path);
    return ncid;
}

test_array test_variable(const char *path, const char *name)
{
    const int ncid = open_file(path);
    int id, rank, dimensions[NC_MAX_VAR_DIMS];
    ck_assert_msg(nc_inq_varid(ncid, name, &id) == NC_NOERR, "%s has no %s", path, name);
    nc_inq_var(ncid, id, NULL, NULL, &rank, dimensions, NULL);
    size_t n = 1;
    for (int i = 0; i < rank; i++) {
        size_t length;
        nc_inq_dimlen(ncid, dimensions[i], &length);
        n *= length;
    }
    double *values = mira_pool_take(&pool, n, sizeof *values), fill = NAN;
    ck_assert_int_eq(nc_get_var_double(ncid, id, values), NC_NOERR);
    nc_get_att_double(ncid, id, "_FillValue", &fill);
    for (size_t i = 0; i < n; i++)
        if (values[i] == fill)
            values[i] = NAN;
    nc_close(ncid);
    return (test_array){n, values};
}

bool test_has_variable(const char *path, const char *name)
{
    const int ncid = open_file(path);
    int id;
    const bool found = nc_inq_varid(ncid, name, &id) == NC_NOERR;
    nc_close(ncid);
    return found;
}

const char *test_attribute(const char *path, const char *name)
{
    const int ncid = open_file(path);
    const char *text = mira_nc_long_text(ncid, NC_GLOBAL, name, &pool);
    nc_close(ncid);
    ck_assert_msg(text, "%s has no attribute %s", path, name);
    return text;
}

double test_largest_difference(test_array a, test_array b)
{
    ck_assert_uint_eq(a.n, b.n);
    double largest = 0.0;
    for (size_t i = 0; i < a.n; i++)
        largest = isnan(a.values[i]) != isnan(b.values[i])
                      ? INFINITY
                      : fmax(largest, fabs(a.values[i] - b.values[i]));
    return largest;
}
