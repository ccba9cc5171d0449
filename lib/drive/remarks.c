#include "drive/remarks.h"

#include <stdio.h>

#include <ctype.h>

const char *remarks_unsigned(const char *text, const char *program) {
    size_t length = strlen(program);
    return strncmp(text, program, length) == 0 && strncmp(text + length, ": ", 2) == 0 ? text + length + 2
                                                                                       : text;
}

static void add_character(Remarks *remarks, const char *program, char character) {
    if (character == '\r') {
        remarks->length = 0;
        return;
    }
    if (character == '\n') {
        if (remarks->length)
            LIST_PUSH(remarks->messages, text_copy(remarks_unsigned(remarks->line, program)));
        remarks->length = 0;
        remarks->escaping = false;
    } else if (character == '\033' || remarks->escaping) {
        remarks->escaping = !isalpha((unsigned char)character);
    } else if (remarks->length + 1 < REMARK_SIZE) {
        remarks->line[remarks->length++] = character;
    }
    remarks->line[remarks->length] = '\0';
}

void remarks_add(Remarks *remarks, const char *program, const char *bytes, size_t size) {
    for (size_t k = 0; k < size; k++)
        add_character(remarks, program, bytes[k]);
}

void remarks_join(const TextList *warnings, char *line, size_t size) {
    for (size_t k = 0; k < warnings->count; k++) {
        size_t used = strlen(line);
        (void)snprintf(line + used, size - used, "%s%s", used ? "; " : "", warnings->at[k]);
    }
}
