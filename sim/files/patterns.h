/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_FILES_PATTERNS_H
#define MIRA_SIM_FILES_PATTERNS_H

/* Antenna patterns on a grid of theta and phi, as instrument.measured.patterns takes them. */

#include "core/aperture/patterns.h"

bool mira_patterns_write(const mira_patterns *patterns, const mira_layout *layout, const char *path,
                         const char *config_text, mira_error *err);

#endif
