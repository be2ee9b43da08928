/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_APERTURE_BRIGHTNESS_H
#define MIRA_CORE_APERTURE_BRIGHTNESS_H

/* What the array looks at: a diffuse field on a grid, and point sources.
 *
 * Both are coherency matrices in the antenna frame, whose polarisation vectors ex and ey follow
 * Ludwig's third definition: Txx = <Ex Ex*>, Tyy = <Ey Ey*>, Txy = <Ex Ey*>. */

#include <stdbool.h>

#include "core/aperture/grid.h"

typedef enum { MIRA_TXX, MIRA_TYY, MIRA_TXY_RE, MIRA_TXY_IM, MIRA_PLANES } mira_plane;

/* Brightness temperature averaged over each pixel of a grid: n_padded values a plane. */
typedef struct {
    float *tb_k[MIRA_PLANES];
} mira_field;

/* A source far smaller than the synthetic beam. It is summed exactly and never gridded. */
typedef struct {
    double xi, eta, zeta;          /* unit vector; zeta < 0 is behind the array */
    double flux_k_sr[MIRA_PLANES]; /* brightness temperature times solid angle */
    double radius_rad;             /* of a uniform disc; 0 for a true point */
    bool in_reference;             /* part of the scene to be imaged, rather than a disturbance */
} mira_source;

/* The planes for `grid`, from the caller's pool. */
static inline mira_field mira_field_take(mira_pool *pool, const mira_grid *grid)
{
    mira_field field;
    for (int plane = 0; plane < MIRA_PLANES; plane++)
        field.tb_k[plane] = mira_pool_take(pool, grid->n_padded, sizeof(float));
    return field;
}

#endif
