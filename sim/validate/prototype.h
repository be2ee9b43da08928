/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_VALIDATE_PROTOTYPE_H
#define MIRA_SIM_VALIDATE_PROTOTYPE_H

/* The Sun-imaging prototype of Ribo (2005), 4.1: a Y of 8 antennas an arm, 0.94 wavelengths apart,
 * that faced the zenith at Dwingeloo. Section 4.1.6 gives its beam on the Sun as 5.5 x 9.7 degrees.
 */

#include "core/base/error.h"

/* Full widths at half maximum with the Blackman window. That in elevation grows as the Sun sinks,
 * and the thesis does not say for which moment its own holds. */
typedef struct {
    double across_deg;
    double along_at_noon_deg;
    double along_at_start_deg; /* of the test: 11:05 in Table 4.2, taken as CET */
} mira_prototype_beam;

bool mira_prototype_sun_beam(mira_prototype_beam *beam, mira_error *err);

#endif
