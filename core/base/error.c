/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/base/error.h"

#include <stdarg.h>
#include <stdio.h>

#undef mira_fail
#undef mira_reject
#undef mira_error_prefix

static bool record(mira_error *err, bool bad_input, const char *format, va_list args)
{
    err->bad_input = bad_input;
    vsnprintf(err->message, sizeof err->message, format, args);
    return false;
}

bool mira_fail(mira_error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    record(err, false, format, args);
    va_end(args);
    return false;
}

bool mira_reject(mira_error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    record(err, true, format, args);
    va_end(args);
    return false;
}

bool mira_error_prefix(mira_error *err, const char *format, ...)
{
    const mira_error cause = *err;
    char context[sizeof err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(context, sizeof context, format, args);
    va_end(args);
    snprintf(err->message, sizeof err->message, "%s: %s", context, cause.message);
    return false;
}

void mira_warn(const mira_log *log, const char *format, ...)
{
    if (!log || !log->warn)
        return;
    mira_error warning;
    va_list args;
    va_start(args, format);
    record(&warning, false, format, args);
    va_end(args);
    log->warn(log->context, warning.message);
}

void mira_progress(const mira_log *log, double fraction_done)
{
    if (log && log->progress)
        log->progress(log->context, fraction_done);
}

bool mira_may_go_on(const mira_log *log, mira_error *err)
{
    return !(log && log->stop && *log->stop) || mira_fail(err, "interrupted");
}
