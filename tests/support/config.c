/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tests/support/config.h"

#include <stdarg.h>

#include "tests/support/support.h"

mira_config test_config(const char *assignment, ...)
{
    mira_config config;
    mira_error err;
    bool ok = mira_config_defaults(&config, &err);
    va_list rest;
    va_start(rest, assignment);
    for (; ok && assignment; assignment = va_arg(rest, const char *))
        ok = mira_config_set(&config, assignment, &err);
    va_end(rest);
    assert_ok(ok && mira_config_resolve(&config, &err), err);
    return config;
}
