/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/config/config.h"

#include "sim/config/sections.h"

bool mira_config_defaults(mira_config *config, mira_error *err)
{
    return mira_schema_defaults(&mira_config_schema, config, err);
}

bool mira_config_read_file(mira_config *config, const char *path, mira_error *err)
{
    return mira_schema_read(&mira_config_schema, config, path, NULL, err);
}

bool mira_config_read_text(mira_config *config, const char *name, const char *text, mira_error *err)
{
    return mira_schema_read(&mira_config_schema, config, name, text, err);
}

bool mira_config_set(mira_config *config, const char *assignment, mira_error *err)
{
    return mira_schema_set(&mira_config_schema, config, assignment, err);
}

bool mira_config_resolve(mira_config *config, mira_error *err)
{
    return mira_schema_resolve(&mira_config_schema, config, err);
}

char *mira_config_print(const mira_config *config, unsigned options, mira_error *err)
{
    return mira_schema_print(&mira_config_schema, config, options, err);
}
