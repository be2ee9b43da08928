/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/ionosphere/tables.h"
#include "sim/cli/options.h"

static bool run(cli_call *call, mira_error *err)
{
    const mira_table_sources sources = {.igrf_file = cli_option_value(call, "--igrf"),
                                        .iri_folder = cli_option_value(call, "--iri-folder"),
                                        .index_file = cli_option_value(call, "--indices")};
    if (!mira_tables_make(&sources, call->output, err))
        return false;
    printf("%s/%s\n%s/%s\n", call->output, MIRA_FIELD_TABLE_FILE, call->output,
           MIRA_VTEC_TABLE_FILE);
    return true;
}

const cli_command cli_command_tables = {
    .name = "tables",
    .summary = "Remake the ionosphere's built-in tables from the official files",
    .output = "FOLDER",
    .options = {{"--igrf", "FILE", "IGRF coefficients, .txt or .shc", .required = true},
                {"--iri-folder", "FOLDER", "where IRI's ccir11.asc to ccir22.asc are",
                 .required = true},
                {"--indices", "FILE", "IRI's solar indices, ig_rz.dat", .required = true}},
    .run = run,
};
