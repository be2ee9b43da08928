/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_INSTANT_H
#define MIRA_SCENE_IONOSPHERE_INSTANT_H

/* What the plain and the vector code share: the ionosphere as one satellite sees it at one time. */

#include "scene/ionosphere/ionex.h"
#include "scene/ionosphere/tables.h"

/* Each source is NULL unless the settings call for it. */
struct mira_ionosphere {
    mira_pool pool;
    mira_ionosphere_settings settings;
    mira_igrf *igrf;
    mira_field_table *field_table;
    mira_iri *iri;
    mira_vtec_table *vtec_table;
    mira_solar_history *solar; /* NULL if the settings fix the level */
    mira_ionex *ionex;
};

typedef struct {
    const mira_ionosphere *ionosphere;
    mira_vec3 satellite_ecef_m;
    double satellite_height_m, shell_height_m;
    mira_gauss gauss;  /* with the IGRF */
    mira_blend epochs; /* with the field table */
    union {
        mira_iri_instant iri;
        mira_vtec_instant vtec_table;
        mira_ionex_instant ionex;
    };
} mira_ionosphere_instant;

/* For every model but "none". */
void mira_ionosphere_at(const mira_ionosphere *ionosphere, double utc_s, mira_vec3 satellite_ecef_m,
                        mira_ionosphere_instant *now);

/* The ray from the satellite through a point of the shell. */
mira_faraday mira_ionosphere_pierce(const mira_ionosphere_instant *now, mira_vec3 pierce_ecef_m);

/* The ray from the satellite along a vector of any length. Zero if it misses the shell. */
mira_faraday mira_ionosphere_along(const mira_ionosphere_instant *now, mira_vec3 look_ecef);

#endif
