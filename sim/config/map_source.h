/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_MAP_SOURCE_H
#define MIRA_SIM_CONFIG_MAP_SOURCE_H

/* A key that says where a map comes from: a number, "builtin", or { file = ...; variable = ...; }.
 *
 *     {"sss_psu", MIRA_PARAM_GROUP, AT(salinity), MIRA_MAP_SOURCE, .fallback = "builtin",
 *      .min = 0, .max = 45, .help = "Sea surface salinity"},
 */

#include "sim/config/param.h"

extern const mira_param mira_map_source_members[];
extern const mira_shorthand mira_map_source_shorthand;

#define MIRA_MAP_SOURCE \
    .members = mira_map_source_members, .shorthand = &mira_map_source_shorthand, .word = "builtin"

#endif
