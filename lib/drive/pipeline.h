/* Runs stages over pipes, without a shell, and finds the first cause if they fail. */
#ifndef DRIVE_PIPELINE_H
#define DRIVE_PIPELINE_H

#include "base/error.h"
#include "drive/remarks.h"

enum { MAX_COMMANDS = 8 };

typedef struct {
    const char *program, *operand /* or NULL */;
    TextList options;
    bool muted;         /* its warnings are not passed on */
    TextList *warnings; /* where they go, if not with those of the others */
    int output;         /* a descriptor, or -1 for the pipe to the next command or the pipeline's output */
} Command;

/* Owns its options, and borrows all other texts. */
typedef struct {
    Command commands[MAX_COMMANDS];
    int count;
    int input, output; /* descriptors of the first command and of the last */
    const char *file;  /* that the last command was told to write, or NULL */
    bool progress;     /* whether to show the stages' progress */
} Pipeline;

/* Stages are taken from the folder of the running program, whose argv[0] this is. */
void pipeline_locate(const char *program);

/* No commands, between standard input and standard output. */
Pipeline pipeline_empty(void);
void pipeline_add(Pipeline *pipeline, const char *program);
void pipeline_operand(Pipeline *pipeline, const char *text);
/* Sends the last command's output to a descriptor. Commands added after this run at the same time, as a pipe
 * of their own from the pipeline's input. */
void pipeline_divert(Pipeline *pipeline, int descriptor);
/* Gives the last command --name=value, or --name if the value is NULL. */
void pipeline_option(Pipeline *pipeline, const char *name, const char *value);

/* Returns when every stage has ended, and on success adds what they said to `warnings`. If this process is
 * told to stop, or the reader of the output goes away, it ends the stages and then dies of that signal. */
bool pipeline_run(const Pipeline *pipeline, TextList *warnings, Error *error);
void pipeline_free(Pipeline *pipeline);

#endif
