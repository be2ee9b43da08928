/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SCENE_MAP_CHECKS_H
#define MIRA_TESTS_SCENE_MAP_CHECKS_H

/* What the suites on maps share. */

#include <stdio.h>

#include "core/base/utc.h"
#include "scene/maps/map.h"
#include "tests/support/support.h"

static inline double utc_of(const char *text)
{
    mira_error err;
    double utc_s;
    assert_ok(mira_utc_parse(text, &utc_s, &err), err);
    return utc_s;
}

static inline mira_map_source file_source(const char *path, const char *variable)
{
    mira_map_source source = {.kind = MIRA_MAP_FILE};
    snprintf(source.file, sizeof source.file, "%s", path);
    snprintf(source.variable, sizeof source.variable, "%s", variable);
    return source;
}

/* Its warnings are in test_warnings(). */
static inline mira_map *load_map(mira_map_quantity quantity, const mira_map_source *source,
                                 double first_utc_s, double last_utc_s)
{
    mira_error err;
    mira_map *map = mira_map_load(quantity, source, first_utc_s, last_utc_s, test_log(), &err);
    assert_ok(map, err);
    return map;
}

static inline double value_at(const mira_map *map, double utc_s, double lat_deg, double lon_deg)
{
    return mira_map_value(map, utc_s, mira_radians(lat_deg), mira_radians(lon_deg));
}

static inline void assert_map_refused(mira_map_quantity quantity, const mira_map_source *source,
                                      const char *cause)
{
    mira_error err;
    ck_assert_ptr_null(mira_map_load(quantity, source, 0.0, 0.0, NULL, &err));
    ck_assert(err.bad_input);
    assert_contains(err.message, source->file);
    assert_contains(err.message, cause);
}

#endif
