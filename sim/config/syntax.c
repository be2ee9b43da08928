/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/config/syntax.h"

#include <inttypes.h>
#include <libconfig.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* libconfig parses the structure, but is never shown a literal, a comment or an include. Its
 * version 1.5 wraps 5000000000 to 705032704, reads "." as 0, refuses [1, 2.5], drops whatever
 * follows an unclosed comment, and opens included files itself, whatever their encoding.
 *
 * So it gets an outline with token i on line i + 1, in which each value is its token's index. */

enum { MAX_NESTING = 16 };

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

static bool is_kind(const mira_tokens *tokens, size_t i, const char *kinds)
{
    return i < tokens->count && strchr(kinds, tokens->items[i].kind);
}

static bool is_name(const mira_tokens *tokens, size_t i)
{
    const char *text = tokens->items[i].text;
    return is_kind(tokens, i, "w") && is_kind(tokens, i + 1, "=:") &&
           !is_kind(tokens, i - 1, "=:") && strchr(LETTERS, *text) &&
           !text[strspn(text, LETTERS "0123456789_-.")];
}

/* libconfig allows '*' in a name but no dot. The suffix tells files apart, so that a name counts as
 * a duplicate only within one file, and a config can override what it includes. */
static void write_name(FILE *outline, const mira_token *name)
{
    for (const char *c = name->text; *c; c++)
        fputc(*c == '.' ? '*' : *c, outline);
    fprintf(outline, "*%" PRIxPTR, (uintptr_t)name->place.file);
}

/* Also turns arrays into lists, and drops a comma that ends a list. */
static void write_token(FILE *outline, const mira_tokens *tokens, size_t i)
{
    const char kind = tokens->items[i].kind;
    const bool continues_string = kind == '"' && is_kind(tokens, i - 1, "\"");
    const bool ends_list = kind == ',' && is_kind(tokens, i + 1, ")]");
    if (is_name(tokens, i))
        write_name(outline, &tokens->items[i]);
    else if (is_kind(tokens, i, "w\"") && !continues_string)
        fprintf(outline, "%zu", i);
    else if (!continues_string && !ends_list)
        fputc(kind == '[' ? '(' : kind == ']' ? ')' : kind, outline);
    fputc('\n', outline);
}

static bool check_brackets(const mira_tokens *tokens, mira_error *err)
{
    static const char openers[] = "{([", closers[] = "})]";
    const mira_token *open[MAX_NESTING];
    size_t depth = 0;
    for (size_t i = 0; i < tokens->count; i++) {
        const mira_token *token = &tokens->items[i];
        const char *closer = strchr(closers, token->kind);
        if (closer && (depth == 0 || open[--depth]->kind != openers[closer - closers]))
            return mira_place_reject(&token->place, err, "'%c' has no matching '%c'", *closer,
                                     openers[closer - closers]);
        if (!strchr(openers, token->kind))
            continue;
        if (depth == MAX_NESTING)
            return mira_place_reject(&token->place, err, "nesting is limited to %d levels",
                                     MAX_NESTING);
        open[depth++] = token;
    }
    return depth == 0 || mira_place_reject(&open[depth - 1]->place, err, "'%c' is never closed",
                                           open[depth - 1]->kind);
}

static bool explain_error(const config_t *parsed, const mira_tokens *tokens, mira_error *err)
{
    const size_t line = (size_t)config_error_line(parsed);
    const bool at_end = line == 0 || line > tokens->count;
    const size_t i = at_end ? tokens->count - 1 : line - 1;
    const mira_token *token = &tokens->items[i];
    if (strstr(config_error_text(parsed), "duplicate"))
        return mira_place_reject(&token->place, err, "%.80s is given twice", token->text);

    const char *hint = "a setting reads name = value; with strings and times in double quotes";
    if (is_kind(tokens, i - 1, ",") && is_kind(tokens, i - 2, "w") &&
        strspn(token->text, "0123456789"))
        hint = "decimals take a point, and lists go in ( )";
    return mira_place_reject(&token->place, err, "syntax error %s '%.80s'; %s",
                             at_end ? "after" : "at", token->text, hint);
}

/* Adjacent strings are one. */
static const char *join_strings(mira_pool *pool, const mira_tokens *tokens, size_t first)
{
    size_t length = 0;
    for (size_t i = first; is_kind(tokens, i, "\""); i++)
        length += strlen(tokens->items[i].text);
    char *text = mira_pool_take(pool, length + 1, 1), *end = text;
    for (size_t i = first; text && is_kind(tokens, i, "\""); i++)
        end = stpcpy(end, tokens->items[i].text);
    return text;
}

/* Leaves a lack of memory for the pool to report. */
static void build(mira_pool *pool, const mira_tokens *tokens, const config_setting_t *setting,
                  mira_syntax_node *node)
{
    const size_t line = config_setting_source_line(setting);
    if (line >= 1 && line <= tokens->count) {
        node->place = tokens->items[line - 1].place;
        node->name = config_setting_name(setting) ? tokens->items[line - 1].text : NULL;
    }
    if (config_setting_is_scalar(setting)) {
        const size_t i = (size_t)config_setting_get_int(setting);
        const bool quoted = is_kind(tokens, i, "\"");
        node->kind = quoted ? MIRA_SYNTAX_STRING : MIRA_SYNTAX_WORD;
        node->text = quoted ? join_strings(pool, tokens, i) : tokens->items[i].text;
        node->place = tokens->items[i].place;
        return;
    }
    node->kind = config_setting_is_group(setting) ? MIRA_SYNTAX_GROUP : MIRA_SYNTAX_LIST;
    node->n_children = (size_t)config_setting_length(setting);
    node->children = mira_pool_take(pool, node->n_children, sizeof *node);
    for (unsigned i = 0; node->children && i < node->n_children; i++)
        build(pool, tokens, config_setting_get_elem(setting, i), &node->children[i]);
}

static char *write_outline(const mira_tokens *tokens)
{
    char *text = NULL;
    size_t size;
    FILE *outline = open_memstream(&text, &size);
    if (!outline)
        return NULL;
    for (size_t i = 0; i < tokens->count; i++)
        write_token(outline, tokens, i);
    const bool complete = !ferror(outline);
    if (fclose(outline) == 0 && complete)
        return text;
    free(text);
    return NULL;
}

const mira_syntax_node *mira_syntax_read(mira_pool *pool, const mira_tokens *tokens,
                                         mira_error *err)
{
    if (!check_brackets(tokens, err))
        return NULL;
    mira_syntax_node *root = mira_pool_take(pool, 1, sizeof *root);
    char *outline = root ? write_outline(tokens) : NULL;
    if (!outline) {
        mira_fail(err, "no memory for the config");
        return NULL;
    }
    config_t parsed;
    config_init(&parsed);
    const bool ok = config_read_string(&parsed, outline) || explain_error(&parsed, tokens, err);
    if (ok)
        build(pool, tokens, config_root_setting(&parsed), root);
    config_destroy(&parsed);
    free(outline);
    return ok && mira_pool_check(pool, "the config", err) ? root : NULL;
}

const mira_syntax_node *mira_syntax_value(mira_pool *pool, const char *text, const char *folder,
                                          mira_error *err)
{
    const size_t size = strlen(text) + sizeof "value=";
    char *setting = mira_pool_take(pool, size, 1);
    mira_syntax_node *bare = mira_pool_take(pool, 1, sizeof *bare);
    if (!mira_pool_check(pool, "the config", err))
        return NULL;
    if (!*text || !strchr("\"{([", *text)) {
        *bare =
            (mira_syntax_node){.kind = MIRA_SYNTAX_ARGUMENT, .text = text, .place.folder = folder};
        return bare;
    }
    snprintf(setting, size, "value=%s", text);
    mira_tokens tokens;
    if (!mira_tokens_read(pool, NULL, setting, &tokens, err))
        return NULL;
    for (size_t i = 0; i < tokens.count; i++)
        tokens.items[i].place.folder = folder;
    const mira_syntax_node *root = mira_syntax_read(pool, &tokens, err);
    if (root && root->n_children != 1) {
        mira_reject(err, "more follows the value; give one key at a time");
        return NULL;
    }
    return root ? root->children : NULL;
}
