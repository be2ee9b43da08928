/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_SOLAR_H
#define MIRA_SCENE_IONOSPHERE_SOLAR_H

/* Solar activity, as the 12-month running means that drive the ionosphere's maps. */

#include <stddef.h>

#include "core/base/error.h"

typedef struct {
    double sunspots; /* R12 on the old scale: 0.7 times the number published since 2015 */
    double ig;       /* IG12, the same as ionosondes see it */
} mira_solar_level;

/* IRI's relation between the two (Bilitza et al. 2022, Rev. Geophys. 60), and its inverse. */
mira_solar_level mira_solar_from_sunspots(double sunspots);
double mira_solar_sunspots_for_ig(double ig);

enum { MIRA_SOLAR_MAX_VALUES = 2400 };

/* Values at the middles of equal periods, the first of which starts at first_year. */
typedef struct {
    double first_year, period_years;
    size_t count;
    double sunspots[MIRA_SOLAR_MAX_VALUES], ig[MIRA_SOLAR_MAX_VALUES];
} mira_solar_history;

/* Reads IRI's monthly ig_rz.dat, and brings its recent sunspot numbers to the old scale. */
bool mira_solar_read(const char *path, mira_solar_history *history, mira_error *err);

double mira_solar_last_year(const mira_solar_history *history);

/* Linear between values. Outside the history, the nearest 11 years of it repeat. */
mira_solar_level mira_solar_at(const mira_solar_history *history, double year);

#endif
