/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_RENDER_GLOBE_H
#define MIRA_SCENE_RENDER_GLOBE_H

/* A field on a sphere, laid out so that interpolation never has to wrap or clip. */

#include <stddef.h>

#include "scene/render/maths.h"

/* A place as fractions of a map's height and width, from its south-west corner at latitude -90 and
 * longitude -180 degrees. Both are 0 to 1. */
typedef struct {
    float north, east;
} mira_map_place;

/* Where a vector of any length points. */
MIRA_INLINE mira_map_place mira_globe_place(mira_vec3f v)
{
    const float lat_rad = mira_atan2f(v.z, sqrtf(v.x * v.x + v.y * v.y));
    return (mira_map_place){0.5F + lat_rad * (float)M_1_PI,
                            0.5F + mira_atan2f(v.y, v.x) * (float)(M_1_PI / 2)};
}

/* A globe of n rows holds n by 2 n cells, within a border one cell wide. */
MIRA_INLINE int32_t mira_globe_size(int32_t rows)
{
    return (rows + 2) * (2 * rows + 2);
}

/* Copies cells[rows][2 rows] into a globe. The border continues the field across the date line,
 * and makes it single-valued at the poles. */
void mira_globe_set(float *globe, int32_t rows, const float *cells);

/* Bilinear between the centres of the cells of the globe that starts at globes[start]. */
MIRA_INLINE float mira_globe_value(const float *globes, int32_t start, int32_t rows,
                                   mira_map_place place)
{
    const float y = place.north * (float)rows + 0.5F, x = place.east * (float)(2 * rows) + 0.5F;
    const int32_t row = (int32_t)y, column = (int32_t)x, stride = 2 * rows + 2;
    const int32_t south = start + row * stride + column, north = south + stride;
    const float along = x - (float)column;
    return mira_lerpf(mira_lerpf(globes[south], globes[south + 1], along),
                      mira_lerpf(globes[north], globes[north + 1], along), y - (float)row);
}

#endif
