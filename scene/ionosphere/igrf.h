/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_IGRF_H
#define MIRA_SCENE_IONOSPHERE_IGRF_H

/* The International Geomagnetic Reference Field (Alken et al. 2021, Earth Planets Space 73, 49). */

#include <stddef.h>

#include "core/base/error.h"
#include "core/base/vector.h"

enum { MIRA_IGRF_DEGREE = 13, MIRA_IGRF_MAX_EPOCHS = 64 };

/* Gauss coefficients [degree][order] in nT, each times its Schmidt factor, so that they go with
 * unnormalised Legendre functions. */
typedef struct {
    double g[MIRA_IGRF_DEGREE + 1][MIRA_IGRF_DEGREE + 1];
    double h[MIRA_IGRF_DEGREE + 1][MIRA_IGRF_DEGREE + 1];
} mira_gauss;

/* A column of secular variation counts as one more epoch, five years after the last. */
typedef struct {
    size_t n_epochs;
    double years[MIRA_IGRF_MAX_EPOCHS];
    mira_gauss epochs[MIRA_IGRF_MAX_EPOCHS];
} mira_igrf;

/* Reads either official layout, igrfNNcoeffs.txt or IGRFNN.shc, told apart by content. */
bool mira_igrf_read(const char *path, mira_igrf *igrf, mira_error *err);

/* Linear between epochs; before the first and after the last, that epoch's. */
void mira_igrf_at(const mira_igrf *igrf, double year, mira_gauss *gauss);

/* The field in Earth-fixed axes. Regular at the poles. */
mira_vec3 mira_igrf_field_nt(const mira_gauss *gauss, mira_vec3 position_ecef_m);

#endif
