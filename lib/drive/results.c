#include "drive/results.h"

#include <math.h>

#include "table/table.h"

/* Members of t2s-info --json. One that has the name of a parameter gets the prefix "measured_". */
static const char *const MEASURES[] = {
    "volume", "area",  "wetted_area", "density",    "least_thickness", "greatest_thickness",
    "bodies", "faces", "error_bound", "seam_angle", "seam_curvature"};

typedef struct {
    cJSON *record;
    const char *status;
} ResultRow;

typedef struct {
    LIST(ResultRow) entries;
    LIST(const char *) parameters, notes; /* the headings that some entry has */
} Results;

/* A failure counts only for a row that is still as it was. A file counts as long as it is there. */
static void add_entry(Results *results, cJSON *record, const JobRow *row) {
    bool made = json_text(record, "file") != NULL, current = row && ledger_matches(record, row);
    if (row)
        ledger_take_notes(record, row);
    if (made)
        LIST_PUSH(results->entries, (ResultRow){record, !row || (current && !row->fault) ? "ok" : "stale"});
    else if (current)
        LIST_PUSH(results->entries, (ResultRow){record, "failed"});
    else
        cJSON_Delete(record);
}

static void collect(const Ledger *ledger, const JobRows *rows, Results *results) {
    TextList files = {0};
    ledger_list(ledger, &files);
    bool *in_table = NEW(bool, files.count);
    for (const JobRow *row = rows->at; row < rows->at + rows->count; row++) {
        long place = row->file ? text_list_find(&files, row->file) : -1;
        if (place >= 0)
            in_table[place] = true;
        if (place >= 0 || !row->file)
            add_entry(results, ledger_find(ledger, row), row);
    }
    for (size_t k = 0; k < files.count; k++)
        if (!in_table[k])
            add_entry(results, ledger_find_file(ledger, files.at[k]), NULL);
    free(in_table);
    text_list_free(&files);
}

static bool any_has(const Results *results, const char *group, const char *name) {
    for (size_t k = 0; k < results->entries.count; k++)
        if (json_text(json_member(results->entries.at[k].record, group), name))
            return true;
    return false;
}

static void choose_columns(Results *results) {
    for (const CliOption *parameter = job_parameters(); parameter->name; parameter++)
        if (any_has(results, "parameters", parameter->name))
            LIST_PUSH(results->parameters, parameter->name);
    for (const char *const *heading = TABLE_NOTES; *heading; heading++)
        if (any_has(results, "notes", *heading))
            LIST_PUSH(results->notes, *heading);
}

static bool put_header(Output *output, const Results *results, Error *error) {
    bool ok = output_printf(output, error, "name,status");
    for (size_t k = 0; ok && k < results->parameters.count; k++)
        ok = output_printf(output, error, ",%s", results->parameters.at[k]);
    for (int k = 0; ok && k < COUNT_OF(MEASURES); k++)
        ok = output_printf(output, error, ",%s%s",
                           job_find_in(job_parameters(), MEASURES[k]) ? "measured_" : "", MEASURES[k]);
    ok = ok && output_printf(output, error, ",file,message");
    for (size_t k = 0; ok && k < results->notes.count; k++)
        ok = output_printf(output, error, ",%s", results->notes.at[k]);
    return ok && output_write(output, "\n", 1, error);
}

/* A comma and a field, which is empty for NULL or NaN. */
static bool put_text(Output *output, const char *text, Error *error) {
    return output_write(output, ",", 1, error) && (!text || table_put_text(output, text, error));
}

static bool put_number(Output *output, double value, Error *error) {
    return output_write(output, ",", 1, error) && table_put_number(output, value, error);
}

static bool put_parameter(Output *output, const char *name, const char *text, Error *error) {
    if (text && *text && rows_is_numeric(name) && !text[strspn(text, "0123456789.+-eE")]) {
        char *end = NULL;
        double value = strtod(text, &end);
        if (!*end && isfinite(value))
            return put_number(output, value, error);
    }
    return put_text(output, text, error);
}

static bool put_entry(Output *output, const Results *results, const ResultRow *entry, Error *error) {
    const cJSON *record = entry->record;
    bool ok =
        table_put_text(output, json_text(record, "name"), error) && put_text(output, entry->status, error);
    for (size_t k = 0; ok && k < results->parameters.count; k++) {
        const char *name = results->parameters.at[k];
        ok = put_parameter(output, name, json_text(json_member(record, "parameters"), name), error);
    }
    for (int k = 0; ok && k < COUNT_OF(MEASURES); k++)
        ok = put_number(output, json_number(json_member(record, "measures"), MEASURES[k]), error);
    ok = ok && put_text(output, json_text(record, "file"), error) &&
         put_text(output, json_text(record, "message"), error);
    for (size_t k = 0; ok && k < results->notes.count; k++)
        ok = put_text(output, json_text(json_member(record, "notes"), results->notes.at[k]), error);
    return ok && output_write(output, "\n", 1, error);
}

/* Under the lock, the shard that writes last has seen the records of all the others. */
bool results_write(const Ledger *ledger, const JobRows *rows, Error *error) {
    Results results = {0};
    ledger_lock(ledger, RESULTS_FILE);
    collect(ledger, rows, &results);
    choose_columns(&results);
    char *path = ledger_path(ledger, RESULTS_FILE);
    Output *output = output_open(path, false, error);
    bool ok = output && put_header(output, &results, error);
    for (size_t k = 0; k < results.entries.count; k++) {
        ok = ok && put_entry(output, &results, &results.entries.at[k], error);
        cJSON_Delete(results.entries.at[k].record);
    }
    ok = output_close(output, ok, error);
    ledger_unlock(ledger, RESULTS_FILE);
    free(path);
    LIST_FREE(results.entries);
    LIST_FREE(results.parameters);
    LIST_FREE(results.notes);
    return ok;
}
