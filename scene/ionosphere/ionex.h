/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_IONEX_H
#define MIRA_SCENE_IONOSPHERE_IONEX_H

/* Global maps of vertical TEC in the IONEX format (Schaer, Gurtner and Feltens 1998). */

#include "core/base/error.h"
#include "core/base/pool.h"
#include "core/base/simd.h"

/* Rows run northwards and reach both poles. Columns run eastwards, and the last repeats the first.
 */
typedef struct {
    int n_rows, n_columns;
    double south_deg, lat_step_deg, west_deg;
} mira_ionex_grid;

typedef struct {
    mira_pool pool;
    mira_ionex_grid grid;
    size_t n_maps;
    double *utc_s;
    float *tecu;        /* [map][row][column] */
    double *gap_shares; /* of each map's nodes, that the file left blank and neighbours fill */
} mira_ionex;

/* Refuses regional and three-dimensional maps. */
mira_ionex *mira_ionex_read(const char *path, mira_error *err);
void mira_ionex_destroy(mira_ionex *ionex);

/* For the reader: given the file's rows, with NaN for blanks, fills those, the two rows at the
 * poles and the last column. */
void mira_ionex_complete_map(mira_ionex *ionex, size_t map);

/* Refuses a span beyond the first or last map, or one that needs a map that is mostly blank. Warns
 * of smaller gaps. `name` is the file's. */
bool mira_ionex_check_span(const mira_ionex *ionex, const char *name, double first_utc_s,
                           double last_utc_s, const mira_log *log, mira_error *err);

/* The two maps around a time, each turned with the Sun: equation (3) of the format's definition. */
typedef struct {
    mira_ionex_grid grid;
    const float *tecu[2];
    double weight[2];
    double turns[2]; /* a longitude of 0 lies this far round from the first column, 0 to 1 */
} mira_ionex_instant;

mira_ionex_instant mira_ionex_at(const mira_ionex *ionex, double utc_s);

/* Bilinear in latitude and longitude. */
double mira_ionex_tecu(const mira_ionex_instant *now, double lat_rad, double lon_rad);

/* The same in vector code: multiplies `count` values by the TEC at their places. */
void mira_ionex_scale(const mira_ionex_instant *now, size_t count, const float *lat_rad,
                      const float *lon_rad, float *values);

#endif
