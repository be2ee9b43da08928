/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_TESTS_SUPPORT_CONFIG_H
#define MIRA_TESTS_SUPPORT_CONFIG_H

#include "sim/config/config.h"

/* The defaults under a NULL-terminated list of "KEY=VALUE", resolved. Asserts that all went well.
 * test_config(NULL) is the defaults. */
mira_config test_config(const char *assignment, ...);

#endif
