/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SUPPORT_SAMPLE_SCHEMA_H
#define MIRA_TESTS_SUPPORT_SAMPLE_SCHEMA_H

/* A small config that has a row of every type and flag, to test the table machinery on. */

#include <stdint.h>

#include "scene/maps/map.h"
#include "sim/config/schema.h"

typedef struct {
    double xi, antenna_k;
} sample_point;

typedef struct {
    int model;
    char file[MIRA_PATH_MAX];
} sample_layer;

typedef struct {
    bool galaxy;
    double sun_k, wind_m_s, node_h;
    mira_map_source salinity;
    sample_point points[3];
    int n_points;
    sample_layer layer;
} sample_scene;

typedef struct {
    int64_t seed;
    int count;
    double start_utc_s;
    uint64_t errors;
    char label[16], tags[4][8];
    size_t n_tags;
} sample_run;

typedef struct {
    sample_run run;
    sample_scene scene, auxiliary;
    double gain;
    mira_stated stated;
} sample_config;

extern const mira_schema sample_schema;

/* These assert success. */
sample_config sample_defaults(void);
void sample_set(sample_config *config, const char *assignment);
void sample_read(sample_config *config, const char *text);

#endif
