/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_ACCEPTED_H
#define MIRA_SIM_CONFIG_ACCEPTED_H

/* What a row accepts, in words, for messages and help alike: "an even integer from 2 to 100". */

#include "sim/config/param.h"

typedef struct {
    char text[768];
} mira_phrase;

mira_phrase mira_accepted(const mira_param *param);

#endif
