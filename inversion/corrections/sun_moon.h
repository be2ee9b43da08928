/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_CORRECTIONS_SUN_MOON_H
#define MIRA_INVERSION_CORRECTIONS_SUN_MOON_H

/* The Sun and the Moon, direct and reflected. Where they are comes from the ephemeris and the
 * attitude as known, and how bright they are from the samples alone. */

#include "inversion/corrections/fitter.h"
#include "scene/scene.h"

typedef struct {
    mira_sighting sighting;
    double visibility_k; /* about what was removed from each sample; 0 if it was not seen */
    double disc_k;       /* its brightness, if it stood out well in front of the array; or 0 */
} mira_body_found;

/* Moves what is seen of them in the fitter's snapshot from its samples to taken[block][row].
 * The samples should be rid of the scene model. Returns how many sightings there are. */
int mira_sun_moon_remove(mira_fitter *fitter, const mira_scene *auxiliary,
                         float complex *const *taken, mira_body_found found[MIRA_SIGHTINGS]);

#endif
