/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_STABILITY_LAND_SEA_H
#define MIRA_INVERSION_STABILITY_LAND_SEA_H

/* The NIRs' gain without turning to the sky: the LICEFs measure the step in antenna temperature
 * across a coast, and the NIRs must show the same (III-C of the paper named in radiometers.h). */

#include "inversion/stability/radiometers.h"

/* A smaller step than this would magnify every error too much. */
#define MIRA_LEAST_COAST_STEP_K 30.0

/* The first half of the readouts see one side of the coast, and the rest the other. Returns false,
 * and changes nothing, if the step is too small or a NIR cannot balance. */
bool mira_land_sea_calibrate(mira_radiometers *radiometers, const mira_readout *readouts,
                             int n_readouts);

#endif
