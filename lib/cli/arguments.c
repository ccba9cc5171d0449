#include "cli/arguments.h"

#include <ctype.h>
#include <stdio.h>

#include "base/spelling.h"
#include "base/synonyms.h"

static const CliOption STREAM_OPTIONS[] = {{"csv", NULL, "write the stream as CSV text, not binary", 0}, {0}};
static const CliOption COMMON_OPTIONS[] = {
    {"output", "FILE", "write to FILE, whole or not at all; .gz compresses", 'o'},
    {"help", NULL, "show this help", 'h'},
    {"version", NULL, "show the version", 0},
    {0}};

static Setting *find_name(const Cli *cli, const char *name, size_t length) {
    for (size_t k = 0; k < cli->settings.count; k++) {
        const char *known = cli->settings.at[k].option->name;
        if (length && strncmp(known, name, length) == 0 && !known[length])
            return &cli->settings.at[k];
    }
    return NULL;
}

static Setting *find_letter(const Cli *cli, char letter) {
    for (size_t k = 0; k < cli->settings.count; k++)
        if (cli->settings.at[k].option->letter == letter)
            return &cli->settings.at[k];
    return NULL;
}

const char *cli_value(const Cli *cli, const char *name) {
    const Setting *setting = find_name(cli, name, strlen(name));
    return setting ? setting->value : NULL;
}

const char *cli_operand(const Cli *cli, int index) {
    return index >= 0 && index < cli->operand_count ? cli->operands[index] : NULL;
}

bool operand_is_file(const CliProgram *program, int index) {
    const char *word = program->operands ? program->operands : "";
    for (; index > 0; index--) {
        word += strcspn(word, " ");
        word += strspn(word, " ");
    }
    const char *file = strstr(word, "FILE");
    return file && file < word + strcspn(word, " ");
}

static void add_table(Cli *cli, const CliOption *table) {
    for (const CliOption *option = table; option && option->name; option++)
        if (!find_name(cli, option->name, strlen(option->name)))
            LIST_PUSH(cli->settings, (Setting){option, NULL});
}

/* Whether the program has each option that the text names. */
static bool can_follow(const Cli *cli, const char *advice) {
    for (const char *c = advice; (c = strstr(c, "--")); c += 2)
        if (!find_name(cli, c + 2, strcspn(c + 2, " ,;")))
            return false;
    return true;
}

/* A word of other tools comes before a likeness in spelling, by which --thickness-min would be --thickness.
 */
static void find_hint(const Cli *cli, const char *typed, char *hint, size_t size) {
    Suggestion suggestion = {.typed = typed};
    for (size_t k = 0; k < cli->settings.count; k++)
        suggestion_offer(&suggestion, cli->settings.at[k].option->name);
    bool exact = suggestion.name && !suggestion.distance;
    const Synonym *first = exact ? NULL : synonym_find(typed, !suggestion.name, NULL), *ours = first;
    while (ours && !find_name(cli, ours->option, strlen(ours->option)))
        ours = synonym_find(typed, !suggestion.name, ours);
    const Synonym *synonym = ours ? ours : first;
    /* t2s-sample has these options too, but takes no formula. */
    bool elsewhere = ours && strcmp(cli->program->name, "t2s-sample") == 0 && synonym->stage &&
                     strcmp(synonym->stage, cli->program->name) != 0;
    if (ours && !synonym->advice)
        suggestion = (Suggestion){.name = synonym->option};
    if (ours && !elsewhere && synonym->advice && can_follow(cli, synonym->advice))
        (void)snprintf(hint, size, "%s", synonym->advice);
    else if (synonym && synonym->advice && (elsewhere || !suggestion.name))
        (void)snprintf(hint, size, "with tpms2step, %s", synonym->advice);
    else if (synonym && !synonym->advice && !ours)
        (void)snprintf(hint, size, "give --%s to %s", synonym->option, synonym->stage);
    else if (suggestion.name)
        (void)snprintf(hint, size, "did you mean --%s%s%s?", suggestion.name,
                       suggestion.other ? " or --" : "", suggestion.other ? suggestion.other : "");
    else
        (void)snprintf(hint, size, "see %s --help", cli->program->name);
}

static bool refuse_option(const Cli *cli, const char *word, Error *error) {
    char *typed = text_copy(word), hint[256];
    typed[strcspn(typed, "=")] = '\0';
    find_hint(cli, typed + strspn(typed, "-"), hint, sizeof hint);
    error_set(error, STATUS_USAGE, "unknown option %.80s; %s", typed, hint);
    free(typed);
    return false;
}

/* Formulas such as '-x;y;z' and negative numbers are operands. */
static bool is_option(const char *word) {
    return word[0] == '-' && (word[1] == '-' || (isalpha((unsigned char)word[1]) && !strchr(word, ';')));
}

/* The option that a word names, or NULL. `attached` is its value in --name=VALUE or -nVALUE, or NULL. */
static Setting *find_word(const Cli *cli, const char *word, const char **attached) {
    *attached = NULL;
    if (word[1] == '-') {
        size_t length = strcspn(word + 2, "=");
        if (word[2 + length])
            *attached = word + 3 + length;
        return find_name(cli, word + 2, length);
    }
    Setting *setting = find_letter(cli, word[1]);
    if (!setting || !word[2])
        return setting;
    *attached = word + 2;
    /* -offsets is a slip for --offsets, not a file named "ffsets". */
    return setting->option->value && !find_name(cli, word + 1, strcspn(word + 1, "=")) ? setting : NULL;
}

/* Takes the option at argv[*at], and its value. A value may start with a dash, unless it is a long option. */
static bool take_option(Cli *cli, char **argv, int argc, int *at, Error *error) {
    const char *value, *unused;
    Setting *setting = find_word(cli, argv[*at], &value);
    if (!setting)
        return refuse_option(cli, argv[*at], error);
    const CliOption *option = setting->option;
    if (!option->value && value)
        return FAIL_USAGE(error, "--%s takes no value", option->name);
    if (option->value && !value) {
        value = ++*at < argc ? argv[*at] : NULL;
        if (!value || (strncmp(value, "--", 2) == 0 && find_word(cli, value, &unused)))
            return FAIL_USAGE(error, "--%s needs a value: --%s %s", option->name, option->name,
                              option->value);
    }
    setting->value = value ? value : "";
    return true;
}

bool arguments_parse(Cli *cli, const CliProgram *program, int argc, char **argv, Error *error) {
    *cli = (Cli){.program = program};
    for (int k = 0; k < CLI_MAX_TABLES; k++)
        add_table(cli, program->tables[k]);
    add_table(cli, program->writes_stream ? STREAM_OPTIONS : NULL);
    add_table(cli, COMMON_OPTIONS);
    const char *operands = program->operands ? program->operands : "";
    bool options_ended = false;
    /* Parsing goes on after a fault, so that --help always helps and -o is always known. */
    for (int at = 1; at < argc; at++) {
        if (!options_ended && strcmp(argv[at], "--") == 0)
            options_ended = true;
        else if (!options_ended && is_option(argv[at]))
            (void)take_option(cli, argv, argc, &at, error);
        else if (cli->operand_count < program->most_operands && cli->operand_count < CLI_MAX_OPERANDS)
            cli->operands[cli->operand_count++] = argv[at];
        else
            error_set(error, STATUS_USAGE, "unexpected operand '%.80s'; usage: %s [OPTION]... %s", argv[at],
                      program->name, operands);
        if (cli_value(cli, "help") || cli_value(cli, "version")) {
            *error = (Error){0};
            return true;
        }
    }
    if (cli->operand_count < program->least_operands)
        return FAIL_USAGE(error, "missing operand; usage: %s [OPTION]... %s (see --help)", program->name,
                          operands);
    const char *output = cli_value(cli, "output");
    return !error->status && (!output || *output || FAIL_USAGE(error, "-o needs a file name"));
}
