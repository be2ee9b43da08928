/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/cli/summary.h"

#include <stdio.h>

#include "sim/files/frames.h"

void cli_print_summary(const mira_summary *summary)
{
    printf("Image error over %d frame%s, in kelvin\n%-7s%-7s", summary->n_frames,
           summary->n_frames == 1 ? "" : "s", "pol", "region");
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
        printf("%13s", mira_statistic_names[statistic]);
    for (int plane = 0; plane < summary->n_planes; plane++) {
        for (int region = 0; region < MIRA_REGIONS; region++) {
            printf("\n%-7s%-7s", mira_plane_names[plane], mira_region_names[region]);
            for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++) {
                const double value = summary->of[statistic][plane][region];
                if (isnan(value))
                    printf("%13s", "-");
                else
                    printf("%13.3f", value);
            }
        }
    }
    printf("\n");
}
