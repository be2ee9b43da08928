/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_NEAREST_H
#define MIRA_SIM_CONFIG_NEAREST_H

/* Finds the name that a mistyped one most likely meant. */

enum { MIRA_NEAREST_LENGTH = 160 };

/* Start from {.typed = ...} and offer each candidate. */
typedef struct {
    const char *typed;
    char name[MIRA_NEAREST_LENGTH]; /* the best so far */
    int cost;
} mira_nearest;

void mira_nearest_offer(mira_nearest *nearest, const char *candidate);

#endif
