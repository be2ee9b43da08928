/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SIM_CONFIG_SYNTAX_H
#define MIRA_SIM_CONFIG_SYNTAX_H

/* Config text as a tree whose leaves are still the text that the user wrote. */

#include "sim/config/tokens.h"

typedef enum {
    MIRA_SYNTAX_STRING,   /* in quotes */
    MIRA_SYNTAX_WORD,     /* without: a number, true or false, or a mistake */
    MIRA_SYNTAX_ARGUMENT, /* the bare value of an assignment, which serves as either */
    MIRA_SYNTAX_GROUP,
    MIRA_SYNTAX_LIST,
} mira_syntax_node_kind;

typedef struct mira_syntax_node {
    mira_syntax_node_kind kind;
    const char *name; /* of a group's member; it may hold dots */
    const char *text; /* of a leaf */
    mira_place place;
    struct mira_syntax_node *children;
    size_t n_children;
} mira_syntax_node;

/* The group of all the settings. Trees are allocated from `pool`. */
const mira_syntax_node *mira_syntax_read(mira_pool *pool, const mira_tokens *tokens,
                                         mira_error *err);

/* What stands after KEY= in an assignment, or a row's default. `folder` is as in mira_place. */
const mira_syntax_node *mira_syntax_value(mira_pool *pool, const char *text, const char *folder,
                                          mira_error *err);

#endif
