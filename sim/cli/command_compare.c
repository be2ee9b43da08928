/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdlib.h>

#include "sim/cli/options.h"
#include "sim/compare/compare.h"
#include "sim/files/frames.h"

static bool read_tolerance(const char *text, double *tolerance_k, mira_error *err)
{
    char *end;
    *tolerance_k = strtod(text, &end);
    return (!*end && isfinite(*tolerance_k) && *tolerance_k >= 0.0) ||
           mira_reject(err, "--tolerance-k is %.80s; expected a finite number of kelvin, 0 or more",
                       text);
}

static void print_difference(const char *statistic, const char *pol, const char *where,
                             const mira_difference *d)
{
    if (d->verdict == MIRA_VERDICT_NONE)
        return;
    printf("%-15s%-6s%-14s%9.3f %9.3f %+10.4f ", statistic, pol, where, d->a_k, d->b_k,
           d->difference_k);
    if (isnan(d->low_k))
        printf("%9s %9s", "-", "-");
    else
        printf("%+9.4f %+9.4f", d->low_k, d->high_k);
    printf("  %s\n", d->verdict == MIRA_VERDICT_WORSE ? "WORSE" : mira_verdict_names[d->verdict]);
}

static void print_table(const mira_comparison *c)
{
    printf("B against A, in kelvin; %s intervals that all hold with %g %% confidence\n",
           c->paired ? "paired" : "unpaired", 100.0 * MIRA_CONFIDENCE);
    printf("%-15s%-6s%-14s%9s %9s %10s %9s %9s  %s\n", "statistic", "pol", "region", "A", "B",
           "|B|-|A|", "low", "high", "verdict");
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
        for (int plane = 0; plane < c->n_planes; plane++)
            for (int region = 0; region < MIRA_REGIONS; region++)
                print_difference(mira_statistic_names[statistic], mira_plane_names[plane],
                                 mira_region_names[region], &c->images[statistic][plane][region]);
    for (int product = 0; product < c->n_planes; product++)
        for (int kind = 0; kind < MIRA_BASELINE_CLASSES; kind++)
            print_difference("visibility_rms", mira_product_names[product],
                             mira_baseline_class_names[kind], &c->visibilities[product][kind]);
}

static void print_conclusion(const mira_comparison *c)
{
    printf("%s by more than %g K",
           c->count[MIRA_VERDICT_WORSE]     ? "B is worse than A"
           : c->count[MIRA_VERDICT_UNCLEAR] ? "B is not shown to be worse than A"
                                            : "B is not worse than A",
           c->tolerance_k);
    const char *separator = ":";
    for (int verdict = MIRA_VERDICTS - 1; verdict > MIRA_VERDICT_NONE; verdict--) {
        if (!c->count[verdict])
            continue;
        printf("%s %d %s", separator, c->count[verdict], mira_verdict_names[verdict]);
        separator = ",";
    }
    printf("\n");
}

static bool run(cli_call *call, mira_error *err)
{
    mira_compare_request request = {.path_a = call->arguments[0],
                                    .path_b = call->arguments[1],
                                    .output_path = call->output,
                                    .different_truths =
                                        cli_option_value(call, "--different-truths") != NULL};
    const char *tolerance = cli_option_value(call, "--tolerance-k");
    mira_comparison comparison;
    if (!read_tolerance(tolerance ? tolerance : "0.01", &request.tolerance_k, err) ||
        !mira_compare(&request, call->log, &comparison, err))
        return false;
    print_table(&comparison);
    print_conclusion(&comparison);
    call->shortfall = comparison.count[MIRA_VERDICT_WORSE] > 0;
    return true;
}

const cli_command cli_command_compare = {
    .name = "compare",
    .summary = "Tell whether the result B is worse than A; exit status 3 if so",
    .arguments = {"A.nc", "B.nc"},
    .output = "COMPARISON.nc",
    .output_is_optional = true,
    .options = {{"--tolerance-k", "KELVIN", .help = "how much worse B may be (default 0.01)"},
                {"--different-truths", .help = "accept results of different raw records"}},
    .run = run,
};
