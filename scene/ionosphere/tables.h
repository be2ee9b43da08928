/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_TABLES_H
#define MIRA_SCENE_IONOSPHERE_TABLES_H

/* The built-in tables, which stand in for the IGRF and IRI when their files are not given. */

#include <stdint.h>

#include "scene/ionosphere/iri.h"

#define MIRA_FIELD_TABLE_FILE "geomagnetic_field.nc"
#define MIRA_VTEC_TABLE_FILE "vtec.nc"

#define MIRA_FIELD_UNIT_NT 2.0
#define MIRA_SOLAR_TABLE_PERIOD_YEARS 0.5

enum {
    MIRA_FIELD_STEP_DEG = 5,
    MIRA_FIELD_ROWS = 180 / MIRA_FIELD_STEP_DEG + 1,
    MIRA_FIELD_COLUMNS = 360 / MIRA_FIELD_STEP_DEG,
    MIRA_FIELD_MAX_EPOCHS = 24,
    MIRA_VTEC_LEVELS = 3,
    MIRA_VTEC_CEILINGS = 4,
};

/* The field on the 450 km shell, from the south pole and from Greenwich eastwards. Earth-fixed
 * components, unlike north and east, are smooth across the poles. */
typedef struct {
    size_t n_epochs;
    double years[MIRA_FIELD_MAX_EPOCHS];
    int16_t xyz[MIRA_FIELD_MAX_EPOCHS][MIRA_FIELD_ROWS][MIRA_FIELD_COLUMNS][3];
} mira_field_table;

/* The square root of VTEC, which like foF2 is nearly linear in solar activity, as a series of
 * foF2's form in place and hour. Drawn against the magnetic dip, it follows the drift of the field.
 */
typedef struct {
    float root_tecu[MIRA_MONTHS][MIRA_VTEC_LEVELS][MIRA_VTEC_CEILINGS]
                   [MIRA_FOF2_FUNCTIONS * MIRA_FOF2_TERMS];
    mira_solar_history solar; /* half-yearly means */
} mira_vtec_table;

extern const double mira_vtec_sunspots[MIRA_VTEC_LEVELS], mira_vtec_ceilings_km[MIRA_VTEC_CEILINGS];

bool mira_field_table_load(mira_field_table *table, mira_error *err);
bool mira_vtec_table_load(mira_vtec_table *table, mira_error *err);

/* Bicubic in place and linear between epochs. `up` is the place's Earth-fixed unit vertical. */
mira_vec3 mira_field_table_nt(const mira_field_table *table, mira_blend epochs, mira_vec3 up);

/* The VTEC table at one time and solar level, for the electrons below one height. */
typedef struct {
    double amplitudes[MIRA_FOF2_FUNCTIONS];
} mira_vtec_instant;

mira_vtec_instant mira_vtec_table_at(const mira_vtec_table *table, double utc_s, double sunspots,
                                     double ceiling_km);

/* `field` is that on the shell, in any unit. */
double mira_vtec_table_tecu(const mira_vtec_instant *now, mira_vec3 up, mira_vec3 field);

/* The VTEC table's magnetic coordinate: the sine of the modified dip on the shell, with the cusps
 * that it has at the geographic and magnetic poles rounded off. */
double mira_vtec_table_coordinate(mira_vec3 up, mira_vec3 field);

/* The official files from which the tables are computed. */
typedef struct {
    const char *igrf_file, *iri_folder, *index_file;
} mira_table_sources;

/* Into an existing folder. A failure leaves the tables that were there as they were. */
bool mira_tables_write(const mira_field_table *field, const mira_vtec_table *vtec,
                       const char *folder, mira_error *err);

/* Reads the sources, computes both tables from the full models, and writes them. */
bool mira_tables_make(const mira_table_sources *sources, const char *folder, mira_error *err);

#endif
