/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SKY_GALAXY_H
#define MIRA_SCENE_SKY_GALAXY_H

/* The unpolarised radio sky at 1.4 GHz, in kelvin above the cosmic background: a smooth built-in
 * model, or a HEALPix map in a FITS file. See docs/maps.md. */

#include <stddef.h>

#include "core/base/error.h"
#include "core/base/units.h"
#include "core/base/vector.h"

#define MIRA_COSMIC_BACKGROUND_K 2.725

/* In each, AUTO takes the file's header or else what its values leave in no doubt. */
typedef enum {
    MIRA_GALAXY_UNITS_AUTO,
    MIRA_GALAXY_KELVIN,
    MIRA_GALAXY_MILLIKELVIN
} mira_galaxy_units;
typedef enum {
    MIRA_GALAXY_FRAME_AUTO,
    MIRA_GALAXY_GALACTIC,
    MIRA_GALAXY_EQUATORIAL
} mira_galaxy_frame;
typedef enum {
    MIRA_GALAXY_BACKGROUND_AUTO,
    MIRA_GALAXY_BACKGROUND_INCLUDED,
    MIRA_GALAXY_BACKGROUND_REMOVED
} mira_galaxy_background;

/* All zeros is the built-in model. Messages call the members by these names, and the choices
 * by the words beside them. */
typedef struct {
    char file[MIRA_PATH_MAX];
    int units;      /* "auto", "K", "mK" */
    int frame;      /* "auto", "galactic", "equatorial" */
    int background; /* "auto", "included", "removed": is the cosmic background in the values? */
} mira_galaxy_settings;

typedef struct mira_galaxy mira_galaxy;

mira_galaxy *mira_galaxy_create(const mira_galaxy_settings *settings, const mira_log *log,
                                mira_error *err);
void mira_galaxy_destroy(mira_galaxy *galaxy);

/* Towards a J2000 unit vector, unsmoothed: a map gives the pixel that holds the direction. */
double mira_galaxy_brightness_k(const mira_galaxy *galaxy, mira_vec3 direction_j2000);

/* Fills brightness_k[n_dec][n_ra], a grid of cells centred on the J2000
 *
 *     declination -90 + (i + 0.5) 180 / n_dec,   right ascension (j + 0.5) 360 / n_ra   degrees,
 *
 * with the sky averaged over each cell and smoothed on the sphere by a circular Gaussian of
 * standard deviation sigma_rad (0 for none). Fails only for lack of memory. */
bool mira_galaxy_fill(const mira_galaxy *galaxy, double sigma_rad, size_t n_dec, size_t n_ra,
                      float *brightness_k, mira_error *err);

#endif
