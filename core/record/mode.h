/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_RECORD_MODE_H
#define MIRA_CORE_RECORD_MODE_H

/* Which polarisation products the instrument measures: all four, or only XX and YY. */
typedef enum { MIRA_MODE_FULL, MIRA_MODE_DUAL } mira_mode;

#endif
