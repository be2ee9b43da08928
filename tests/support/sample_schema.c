/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tests/support/sample_schema.h"

#include "sim/config/map_source.h"
#include "tests/support/support.h"

static const char *const errors[] = {"noise", "phase", "offset", "leakage", "drift", NULL};
static const char *const models[] = {"iri", "ionex", NULL};

static const mira_param run_params[] = {
    {"seed", MIRA_PARAM_INT64, MIRA_AT(sample_run, seed), .fallback = "1", .help = "Seed"},
    {"count", MIRA_PARAM_INT, MIRA_AT(sample_run, count), .fallback = "2",
     .flags = MIRA_PARAM_KNOWN, .help = "Count"},
    {"start", MIRA_PARAM_UTC, MIRA_AT(sample_run, start_utc_s), .fallback = "2000-01-01",
     .min = 1990, .max = 2030, .help = "Start"},
    {"errors", MIRA_PARAM_SET, MIRA_AT(sample_run, errors), .fallback = "all", .names = errors,
     .help = "Errors"},
    {"label", MIRA_PARAM_TEXT, MIRA_AT(sample_run, label), .fallback = "", .help = "Label"},
    {"tags", MIRA_PARAM_LIST, MIRA_LIST_AT(sample_run, tags, n_tags), .fallback = "(\"a\")",
     .item = &(const mira_param){.type = MIRA_PARAM_TEXT}, .help = "Tags"},
    {0},
};

static const mira_param point_members[] = {
    {"xi", MIRA_PARAM_REAL, MIRA_AT(sample_point, xi), .min = -1, .max = 1, .help = "Place"},
    {"antenna_k", MIRA_PARAM_REAL, MIRA_AT(sample_point, antenna_k), .fallback = "30",
     .help = "Strength"},
    {0},
};

static const mira_param scene_params[] = {
    {"galaxy", MIRA_PARAM_BOOL, MIRA_AT(sample_scene, galaxy), .fallback = "true",
     .flags = MIRA_PARAM_FOLLOWED, .help = "Galaxy"},
    {"sun_k", MIRA_PARAM_REAL, MIRA_AT(sample_scene, sun_k), .fallback = "1e5", .max = INFINITY,
     .flags = MIRA_PARAM_ABOVE_MIN, .help = "Sun"},
    {"sea.wind_m_s", MIRA_PARAM_REAL, MIRA_AT(sample_scene, wind_m_s), .fallback = "7", .max = 50,
     .flags = MIRA_PARAM_MIRRORED, .help = "Wind"},
    {"node_h", MIRA_PARAM_REAL, MIRA_AT(sample_scene, node_h), .fallback = "auto", .max = 24,
     .word = "auto", .word_value = NAN, .help = "Node"},
    {"sea.sss_psu", MIRA_PARAM_GROUP, MIRA_AT(sample_scene, salinity), MIRA_MAP_SOURCE,
     .fallback = "builtin", .max = 45, .flags = MIRA_PARAM_FOLLOWED, .help = "Salinity"},
    {"points", MIRA_PARAM_LIST, MIRA_LIST_AT(sample_scene, points, n_points), .fallback = "()",
     .members = point_members, .flags = MIRA_PARAM_FOLLOWED, .help = "Points"},
    {0},
};

static const mira_param layer_params[] = {
    {"model", MIRA_PARAM_CHOICE, MIRA_AT(sample_layer, model), .fallback = "iri", .names = models,
     .flags = MIRA_PARAM_FOLLOWED, .help = "Model"},
    {"file", MIRA_PARAM_PATH, MIRA_AT(sample_layer, file), .fallback = "",
     .flags = MIRA_PARAM_FOLLOWED, .help = "File"},
    {0},
};

static const mira_param processor_params[] = {
    {"gain", MIRA_PARAM_REAL, .size = sizeof(double), .fallback = "1", .help = "Gain"},
    {0},
};

static bool check_layer(const void *settings, mira_error *err)
{
    const sample_layer *layer = settings;
    return layer->model == 0 || layer->file[0] || mira_reject(err, "ionex needs a file");
}

#define IN(member) offsetof(sample_config, member)

static const mira_mount mounts[] = {
    {"run", &(const mira_section){.params = run_params}, .offset = IN(run)},
    {"scene", &(const mira_section){.params = scene_params}, IN(scene), IN(auxiliary)},
    {"scene.layer", &(const mira_section){layer_params, .check = check_layer}, IN(scene.layer),
     IN(auxiliary.layer)},
    {"processor", &(const mira_section){processor_params, .known = true}, .offset = IN(gain)},
    {0},
};

const mira_schema sample_schema = {mounts, sizeof(sample_config), IN(stated)};

sample_config sample_defaults(void)
{
    sample_config config;
    mira_error err;
    assert_ok(mira_schema_defaults(&sample_schema, &config, &err), err);
    return config;
}

void sample_set(sample_config *config, const char *assignment)
{
    mira_error err;
    assert_ok(mira_schema_set(&sample_schema, config, assignment, NULL, &err), err);
}

void sample_read(sample_config *config, const char *text)
{
    mira_error err;
    assert_ok(mira_schema_read(&sample_schema, config, "text", text, &err), err);
}
