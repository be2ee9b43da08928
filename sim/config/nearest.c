/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/config/nearest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, substitutions and swaps of neighbours; letter case is free. */
static int edit_distance(const char *a, const char *b)
{
    const int n_a = (int)strnlen(a, MIRA_NEAREST_LENGTH - 1);
    const int n_b = (int)strnlen(b, MIRA_NEAREST_LENGTH - 1);
    int rows[3][MIRA_NEAREST_LENGTH] = {{0}};
    for (int i = 0; i <= n_a; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        for (int j = 0; j <= n_b; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            const int differ = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1, above[j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = smaller(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[n_a % 3][n_b];
}

/* Two an edit. A name cut short, as when its unit is left off, costs between one edit and two. */
static int cost_of(const char *typed, const char *candidate)
{
    const size_t length = strlen(typed);
    const int cost = 2 * edit_distance(typed, candidate);
    return length >= 3 && strncasecmp(typed, candidate, length) == 0 ? smaller(cost, 3) : cost;
}

static const char *last_part(const char *key)
{
    const char *dot = strrchr(key, '.');
    return dot ? dot + 1 : key;
}

void mira_nearest_offer(mira_nearest *nearest, const char *candidate)
{
    /* A key in the wrong group is a near miss too. The whole key breaks ties. */
    const int whole = cost_of(nearest->typed, candidate);
    const int misplaced = 3 + 2 * cost_of(last_part(nearest->typed), last_part(candidate));
    const int cost = 1000 * smaller(whole, misplaced) + whole;
    if (nearest->name[0] && cost >= nearest->cost)
        return;
    snprintf(nearest->name, sizeof nearest->name, "%s", candidate);
    nearest->cost = cost;
}
