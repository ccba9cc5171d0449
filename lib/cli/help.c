#include "base/chars.h"
#include "cli/arguments.h"

enum { PAGE_WIDTH = 80, HELP_COLUMN = 26 };

/* Fills lines from `indent` to the page's width, starting at `column`. Newlines in the text are kept. */
static void add_wrapped(CharList *page, const char *text, size_t column, size_t indent) {
    while (*text) {
        size_t length = strcspn(text, " \n");
        if (column > indent && column + 1 + length >= PAGE_WIDTH) {
            chars_add(page, "\n");
            column = 0;
        }
        size_t blanks = column > indent ? 1 : indent - column;
        chars_printf(page, "%*s%.*s", (int)blanks, "", (int)length, text);
        column += blanks + length;
        text += length + strspn(text + length, " ");
        for (; *text == '\n'; text++, column = 0)
            chars_add(page, "\n");
    }
    chars_add(page, column ? "\n" : "");
}

static void add_option(CharList *page, const CliOption *option) {
    if (!*option->name) {
        chars_add(page, "\n");
        add_wrapped(page, option->help, 0, 0);
        return;
    }
    size_t start = page->count;
    chars_add(page, option->letter ? (const char[]){' ', ' ', '-', option->letter, ',', ' ', '\0'} : "  ");
    chars_printf(page, "--%s", option->name);
    if (option->value)
        chars_printf(page, " %s", option->value);
    size_t column = page->count - start;
    if (column + 2 > HELP_COLUMN) {
        chars_add(page, "\n");
        column = 0;
    }
    add_wrapped(page, option->help, column, HELP_COLUMN);
}

static void add_example(CharList *page, const char *example) {
    chars_add(page, "\nExample:\n");
    while (*example) {
        size_t length = strcspn(example, "\n");
        chars_printf(page, "  %.*s\n", (int)length, example);
        example += length + (example[length] == '\n');
    }
}

bool help_print(const Cli *cli, Output *output, Error *error) {
    const CliProgram *program = cli->program;
    CharList page = {0};
    add_wrapped(&page, program->summary, 0, 0);
    for (size_t k = 0; k < cli->settings.count; k++) {
        const CliOption *option = cli->settings.at[k].option;
        if (k == 0 && *option->name)
            chars_add(&page, "\nOptions:\n");
        add_option(&page, option);
    }
    if (program->example)
        add_example(&page, program->example);
    bool ok = output_printf(output, error, "Usage: %s [OPTION]... %s\n%s\nSee man %s.\n", program->name,
                            program->operands ? program->operands : "", page.at, program->name);
    free(page.at);
    return ok;
}
