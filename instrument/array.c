/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "instrument/array.h"

#include <stdio.h>

/* Arm directions on the hexagonal lattice, and the directions halfway to the next arm. */
static const struct {
    const char *name, *gap_name;
    mira_node along, gap;
} y_arms[] = {
    {"A", "AB", {0, 1}, {-1, 1}},
    {"B", "BC", {-1, 0}, {0, -1}},
    {"C", "CA", {1, -1}, {1, 0}},
};

static mira_antenna place(mira_receiver receiver, int arm, const char *ray, mira_node direction,
                          int steps)
{
    mira_antenna antenna = {
        .node = {steps * direction.m, steps * direction.n}, .receiver = receiver, .arm = arm};
    snprintf(antenna.name, sizeof antenna.name, "%s_%s_%02d",
             receiver == MIRA_RECEIVER_NIR ? "NIR" : "LCF", ray, steps);
    return antenna;
}

/* Wires one arm, whose sources are numbered from first_source. Returns how many it has. */
static int wire_arm(mira_antenna *antennas, int n_antennas, int arm, int section_channels,
                    int first_source)
{
    int section[MIRA_MAX_ANTENNAS];
    int channels = 0, last_section = 0;
    for (int k = 0; k < n_antennas; k++) {
        if (antennas[k].arm != arm)
            continue;
        section[k] = last_section = section_channels ? channels / section_channels : 0;
        channels += antennas[k].receiver == MIRA_RECEIVER_SWITCHED ? 1 : MIRA_POLS;
    }
    for (int k = 0; k < n_antennas; k++) {
        if (antennas[k].arm != arm)
            continue;
        const int own = section[k], next = own + 1;
        antennas[k].source[own % 2] = own ? first_source + own - 1 : 0;
        antennas[k].source[next % 2] = next <= last_section ? first_source + own : MIRA_NONE;
    }
    return last_section;
}

void mira_array_wire_sources(mira_antenna *antennas, int n_antennas, int section_channels)
{
    int n_sources = 1;
    for (int arm = 0; arm < n_antennas; arm++)
        n_sources += wire_arm(antennas, n_antennas, arm, section_channels, n_sources);
}

mira_layout *mira_array_create(const mira_array_settings *settings, mira_error *err)
{
    mira_pool pool = {0};
    mira_antenna *antennas =
        mira_pool_take(&pool, MIRA_COUNT(y_arms) * (settings->arm_antennas + 2), sizeof *antennas);
    if (!mira_pool_check(&pool, "the layout", err))
        return NULL;

    int n = 0;
    for (int arm = 0; arm < (int)MIRA_COUNT(y_arms); arm++) {
        antennas[n++] =
            place(MIRA_RECEIVER_SWITCHED, arm, y_arms[arm].gap_name, y_arms[arm].gap, 3);
        antennas[n++] = place(MIRA_RECEIVER_NIR, arm, y_arms[arm].gap_name, y_arms[arm].gap, 1);
        for (int step = 1; step <= settings->arm_antennas; step++)
            antennas[n++] =
                place(MIRA_RECEIVER_SWITCHED, arm, y_arms[arm].name, y_arms[arm].along, step);
    }
    mira_array_wire_sources(antennas, n, settings->section_channels);

    const mira_lattice lattice = mira_lattice_hexagonal(settings->spacing_wl);
    mira_layout *layout = mira_layout_create(&lattice, antennas, n, err);
    mira_pool_release(&pool);
    return layout;
}
