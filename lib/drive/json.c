#include "drive/json.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"
#include "base/memory.h"

static void *allocate(size_t size) {
    return memory_resize(NULL, size, 1);
}

void json_start(void) {
    cJSON_InitHooks(&(cJSON_Hooks){allocate, free});
}

cJSON *json_read(int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 || status.st_size > MAX_RECORD_BYTES)
        return NULL;
    char *text = NEW(char, status.st_size + 1);
    cJSON *json =
        pread(descriptor, text, (size_t)status.st_size, 0) == status.st_size ? cJSON_Parse(text) : NULL;
    free(text);
    return json;
}

const cJSON *json_member(const cJSON *object, const char *name) {
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, name) : NULL;
}

const char *json_text(const cJSON *object, const char *name) {
    return cJSON_GetStringValue(json_member(object, name));
}

double json_number(const cJSON *object, const char *name) {
    return cJSON_GetNumberValue(json_member(object, name));
}

void json_set_text(cJSON *object, const char *name, const char *text) {
    cJSON *member = text ? cJSON_CreateString(text) : NULL;
    cJSON_DeleteItemFromObjectCaseSensitive(object, name);
    if (member)
        cJSON_AddItemToObject(object, name, member);
}
