/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_FORMAT_H
#define MIRA_SIM_CONFIG_FORMAT_H

/* Writes the value of one row in libconfig's syntax, so that it reads back exactly. */

#include <stdio.h>

#include "sim/config/param.h"

/* `settings` is the struct that the row's table describes. Each group in a list gets a line of its
 * own, which begins with `margin`. */
void mira_format_value(FILE *out, const mira_param *param, const void *settings,
                       const char *margin);

#endif
