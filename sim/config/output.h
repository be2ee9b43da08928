/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_OUTPUT_H
#define MIRA_SIM_CONFIG_OUTPUT_H

#include <stdbool.h>

/* The output.* keys. */
typedef struct {
    bool images, visibilities;
} mira_output_settings;

#endif
