#include "cli/cli.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "base/chars.h"
#include "base/descriptor.h"
#include "base/destination.h"
#include "base/report.h"
#include "cli/arguments.h"
#include "cli/suffix.h"

bool cli_choice(const Cli *cli, const char *name, const char *const *choices, int *index, Error *error) {
    const char *value = cli_value(cli, name);
    if (!value || (*index = word_index(value, strlen(value), choices)) >= 0)
        return true;
    CharList list = {0};
    for (int k = 0; choices[k]; k++)
        chars_printf(&list, "%s%s", !k ? "" : choices[k + 1] ? ", " : " or ", choices[k]);
    error_set(error, STATUS_USAGE, "--%s: '%.80s' is not %s", name, value, list.at);
    free(list.at);
    return false;
}

bool cli_spares(const Cli *cli, const char *path, Error *error) {
    const char *output = cli_value(cli, "output");
    return destination_is_standard(output) || !is_same_file(output, path, STDIN_FILENO) ||
           FAIL_USAGE(error, "-o %s would replace the input; choose another name", output);
}

StreamReader *cli_reader(const Cli *cli, int operand, unsigned stages, Error *error) {
    const char *path = cli_operand(cli, operand);
    if (!cli->program->writes_stream && !cli_spares(cli, path, error))
        return NULL;
    return stream_open(input_open(path, error), stages, error);
}

/* As a shell would need it. */
static void add_word(CharList *line, const char *word) {
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789%+,-./:=@_";
    const char *quote = *word && !word[strspn(word, PLAIN)] ? "" : "'";
    chars_printf(line, " %s", quote);
    for (const char *c = word; *c; c++)
        chars_add(line, *c == '\'' ? "'\\''" : (const char[]){*c, '\0'});
    chars_add(line, quote);
}

/* Options stand in the order of the tables, so the order in which they were typed leaves no trace. */
StreamWriter *cli_writer(const Cli *cli, Error *error) {
    CharList line = {0};
    chars_add(&line, cli->program->name);
    for (int k = 0; k < cli->operand_count; k++)
        if (!operand_is_file(cli->program, k))
            add_word(&line, cli->operands[k]);
    for (size_t k = 0; k < cli->settings.count; k++) {
        const Setting *setting = &cli->settings.at[k];
        const char *placeholder = setting->option->value;
        if (!setting->value || strcmp(setting->option->name, "csv") == 0 ||
            (placeholder && strstr(placeholder, "FILE")))
            continue;
        chars_printf(&line, " --%s", setting->option->name);
        if (placeholder)
            add_word(&line, setting->value);
    }
    StreamWriter *writer =
        stream_create(cli_value(cli, "output"), cli_value(cli, "csv") != NULL, line.at, error);
    free(line.at);
    return writer;
}

static bool print_about(const Cli *cli, Error *error) {
    Output *output = output_open(NULL, false, error);
    if (!output)
        return false;
    bool ok = cli_value(cli, "help")
                  ? help_print(cli, output, error)
                  : output_printf(output, error, "%s %s\n", cli->program->name, T2S_VERSION);
    return output_close(output, ok, error);
}

static void prepare_process(const char *name) {
    /* A closed standard descriptor must not go to a file that we open. Opened the wrong way round, it stays
     * unusable. */
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            (void)open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    (void)signal(SIGPIPE, SIG_DFL); /* a quiet death, even if the caller ignores it */
    (void)signal(SIGXFSZ, SIG_IGN); /* a failed write, with a message */
    report_set_program(name);
}

static void tell_next_stage(const Cli *cli) {
    if (!cli->program->writes_stream || !destination_is_standard(cli_value(cli, "output")) ||
        !descriptor_is_pipe(STDOUT_FILENO))
        return;
    (void)signal(SIGPIPE, SIG_IGN); /* the exit code should tell of the first cause */
    (void)descriptor_write(STDOUT_FILENO, FAILURE_MARK, FAILURE_MARK_SIZE);
}

/* Binary output is refused wherever it is opened. STEP is text, but far too long for a screen. */
static bool check_terminal(const Cli *cli, Error *error) {
    return strcmp(cli->program->name, "t2s-step") != 0 || cli_value(cli, "output") ||
           !isatty(STDOUT_FILENO) ||
           FAIL_USAGE(error, "name a file to write, as in -o part.step; -o - prints STEP on the terminal");
}

static bool run_program(const Cli *cli, bool (*run)(const Cli *cli, Error *error), Error *error) {
    if (!check_terminal(cli, error) || !run(cli, error))
        return false;
    suffix_warn(cli->program->name, cli_value(cli, "output"));
    return true;
}

int cli_main(const CliProgram *program, bool (*run)(const Cli *cli, Error *error), int argc, char **argv) {
    prepare_process(program->name);
    Cli cli;
    Error error = {0};
    bool ok = arguments_parse(&cli, program, argc, argv, &error);
    if (ok)
        ok = cli_value(&cli, "help") || cli_value(&cli, "version") ? print_about(&cli, &error)
                                                                   : run_program(&cli, run, &error);
    if (!ok)
        error_set(&error, STATUS_DATA, "failed for an unknown cause");
    report_progress("", 1, 1);
    if (error.status && *error.message)
        report("%s", error.message);
    if (error.status)
        tell_next_stage(&cli);
    free(cli.settings.at);
    return error.status;
}
