#include "drive/ledger.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/output.h"
#include "drive/process.h"

#define RECORDS ".jobs"
#define RECORD_SUFFIX ".json"

char *ledger_path(const Ledger *ledger, const char *file) {
    const char *folder = ledger->folder;
    return text_format("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", file);
}

/* Makes each folder on the way to a file. */
static bool make_parents(char *path, Error *error) {
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        struct stat status;
        *slash = '\0';
        int cause = mkdir(path, 0777) == 0 ? 0 : errno;
        if (cause && (stat(path, &status) != 0 || !S_ISDIR(status.st_mode)))
            return FAIL(error, "cannot make the folder %s: %s", path, strerror(cause));
        *slash = '/';
    }
    return true;
}

bool ledger_open(Ledger *ledger, const char *folder, Error *error) {
    *ledger = (Ledger){folder, -1};
    char *path = ledger_path(ledger, RECORDS "/locks");
    if (make_parents(path, error) && (ledger->locks = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666)) < 0)
        error_set(error, STATUS_DATA, "cannot write in %s: %s", folder, strerror(errno));
    free(path);
    return ledger->locks >= 0;
}

void ledger_close(Ledger *ledger) {
    process_close(&ledger->locks);
}

/* Two files whose names give the same byte only wait for one another. */
static void set_lock(const Ledger *ledger, const char *file, short type) {
    off_t byte = (off_t)(crc32_z(0, (const Bytef *)file, strlen(file)) >> 1);
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    while (fcntl(ledger->locks, F_SETLKW, &lock) != 0 && errno == EINTR)
        continue;
}

void ledger_lock(const Ledger *ledger, const char *file) {
    set_lock(ledger, file, F_WRLCK);
}

void ledger_unlock(const Ledger *ledger, const char *file) {
    set_lock(ledger, file, F_UNLCK);
}

double ledger_checksum(const char *path) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    unsigned char bytes[65536];
    uLong crc = 0;
    ssize_t size = -1;
    while (descriptor >= 0 && (size = read(descriptor, bytes, sizeof bytes)) > 0)
        crc = crc32_z(crc, bytes, (size_t)size);
    process_close(&descriptor);
    return size < 0 ? -1 : (double)crc;
}

/* Writes the file's time into the record, and returns whether it stood there already. */
static bool stamp(cJSON *record, const struct stat *status) {
    char *time = text_format("%lld.%09ld", (long long)status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
    const char *before = json_text(record, "modified");
    bool same = before && strcmp(before, time) == 0;
    json_set_text(record, "modified", time);
    free(time);
    return same;
}

/* A file is read only if its time has changed, as it does when the folder is copied. */
static bool is_intact(const Ledger *ledger, const char *file, cJSON *record, bool *touched) {
    char *path = ledger_path(ledger, file);
    struct stat status;
    bool intact = stat(path, &status) == 0 && (double)status.st_size == json_number(record, "bytes");
    *touched = intact && !stamp(record, &status);
    if (*touched)
        intact = ledger_checksum(path) == json_number(record, "crc32");
    free(path);
    return intact;
}

/* Without a file, a record goes by its line. */
static char *record_path(const Ledger *ledger, const char *file, long line) {
    return file ? text_format("%s/" RECORDS "/%s" RECORD_SUFFIX, ledger->folder, file)
                : text_format("%s/" RECORDS "/line-%ld", ledger->folder, line);
}

static cJSON *load(const Ledger *ledger, const char *file, long line, bool *touched) {
    char *path = record_path(ledger, file, line);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    cJSON *record = descriptor >= 0 ? json_read(descriptor) : NULL;
    process_close(&descriptor);
    free(path);
    if (json_text(record, "name") &&
        (!json_text(record, "file") || (file && is_intact(ledger, file, record, touched))))
        return record;
    cJSON_Delete(record);
    return NULL;
}

static bool save(const Ledger *ledger, const JobRow *row, const cJSON *record, Error *error) {
    char *path = record_path(ledger, row->file, row->line), *text = cJSON_PrintUnformatted(record);
    Output *output = output_open(path, false, error);
    bool ok =
        output && output_write(output, text, strlen(text), error) && output_write(output, "\n", 1, error);
    ok = output_close(output, ok, error);
    free(text);
    free(path);
    return ok;
}

cJSON *ledger_find_file(const Ledger *ledger, const char *file) {
    return load(ledger, file, 0, &(bool){false});
}

cJSON *ledger_find(const Ledger *ledger, const JobRow *row) {
    return load(ledger, row->file, row->line, &(bool){false});
}

void ledger_list(const Ledger *ledger, TextList *files) {
    char *path = ledger_path(ledger, RECORDS);
    DIR *folder = opendir(path);
    free(path);
    if (!folder)
        return;
    for (const struct dirent *entry = NULL; (entry = readdir(folder));) {
        const char *dot = strrchr(entry->d_name, '.');
        if (dot && strcmp(dot, RECORD_SUFFIX) == 0)
            LIST_PUSH(*files, text_format("%.*s", (int)(dot - entry->d_name), entry->d_name));
    }
    closedir(folder);
    text_list_sort(files);
}

bool ledger_matches(const cJSON *record, const JobRow *row) {
    const cJSON *inputs = json_member(record, "inputs");
    return record && strcmp(json_text(record, "name"), row->name) == 0 &&
           (inputs ? cJSON_Compare(inputs, row->inputs, true) : !row->inputs) &&
           cJSON_Compare(json_member(record, "parameters"), row->job, true);
}

bool ledger_take_notes(cJSON *record, const JobRow *row) {
    const cJSON *notes = json_member(record, "notes");
    if (!record || (notes ? cJSON_Compare(notes, row->notes, true) : !row->notes))
        return false;
    json_set_text(record, "notes", NULL);
    if (row->notes)
        cJSON_AddItemToObject(record, "notes", cJSON_Duplicate(row->notes, true));
    return true;
}

bool ledger_is_done(const Ledger *ledger, const JobRow *row) {
    bool touched = false;
    cJSON *record = load(ledger, row->file, row->line, &touched);
    bool done = ledger_matches(record, row) && json_text(record, "file");
    if (done && (ledger_take_notes(record, row) || touched))
        save(ledger, row, record, &(Error){0}); /* the job is done even if this fails */
    cJSON_Delete(record);
    return done;
}

static cJSON *new_record(const JobRow *row, const char *message) {
    cJSON *record = cJSON_CreateObject();
    json_set_text(record, "name", row->name);
    cJSON_AddItemToObject(record, "parameters", cJSON_Duplicate(row->job, true));
    if (row->inputs)
        cJSON_AddItemToObject(record, "inputs", cJSON_Duplicate(row->inputs, true));
    json_set_text(record, "message", message);
    ledger_take_notes(record, row);
    return record;
}

bool ledger_put_done(const Ledger *ledger, const JobRow *row, const cJSON *measures, const char *message,
                     Error *error) {
    char *path = ledger_path(ledger, row->file), *stale = text_format("%s.stale", path);
    cJSON *record = new_record(row, message);
    struct stat status;
    double crc = ledger_checksum(path);
    bool ok =
        (crc >= 0 && stat(path, &status) == 0) || FAIL(error, "cannot read %s: %s", path, strerror(errno));
    if (ok) {
        json_set_text(record, "file", row->file);
        cJSON_AddItemToObject(record, "measures", cJSON_Duplicate(measures, true));
        cJSON_AddNumberToObject(record, "bytes", (double)status.st_size);
        cJSON_AddNumberToObject(record, "crc32", crc);
        stamp(record, &status);
        ok = save(ledger, row, record, error);
    }
    if (ok)
        unlink(stale);
    cJSON_Delete(record);
    free(stale);
    free(path);
    return ok;
}

static bool set_aside(const Ledger *ledger, const char *file, Error *error) {
    char *path = ledger_path(ledger, file), *stale = text_format("%s.stale", path);
    struct stat status;
    bool ok = stat(path, &status) != 0 || !S_ISREG(status.st_mode) || rename(path, stale) == 0 ||
              FAIL(error, "cannot set the older %s aside: %s", path, strerror(errno));
    free(stale);
    free(path);
    return ok;
}

bool ledger_put_failed(const Ledger *ledger, const JobRow *row, const char *message, Error *error) {
    cJSON *record = new_record(row, message);
    /* In this order, a disk too full for the record keeps the older file together with the older record. */
    bool ok = save(ledger, row, record, error) && (!row->file || set_aside(ledger, row->file, error));
    cJSON_Delete(record);
    return ok;
}
