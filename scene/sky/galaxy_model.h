/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SKY_GALAXY_MODEL_H
#define MIRA_SCENE_SKY_GALAXY_MODEL_H

#include "core/base/vector.h"

/* The built-in continuum sky at 1.4 GHz, in K above the cosmic background, towards a unit vector
 * in Galactic coordinates (x to the centre, z to the north pole). No feature is narrower than a
 * Gaussian of 1 degree standard deviation, which is about the synthetic beam of MIRAS. */
double mira_galaxy_model_k(mira_vec3 direction_galactic);

#endif
