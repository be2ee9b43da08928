/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INSTRUMENT_MEASURED_LATTICE_H
#define MIRA_INSTRUMENT_MEASURED_LATTICE_H

/* The lattice on which given positions lie. */

#include "core/aperture/layout.h"

/* How far an antenna may be from its node: 10.6 mm. */
#define MIRA_MAX_DEPARTURE_WL 0.05

/* Finds the coarsest lattice that holds the positions, x + j y in wavelengths, and fits it by least
 * squares. It must be hexagonal or rectangular, in any orientation; its first vector is the one
 * nearest the xi axis. Sets the nodes of 3 or more antennas, whose names serve in messages, and
 * what is left of each position. */
bool mira_measured_find_lattice(const double complex *position_wl, int n, mira_antenna *antennas,
                                mira_lattice *lattice, double complex *departure_wl,
                                mira_error *err);

#endif
