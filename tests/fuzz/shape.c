/* Any lines as the records of a shape stream in CSV. A shape that passes its check has a finite box. */
#include "brep/zones.h"
#include "fuzz.h"
#include "shape/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    CharList text = {0};
    chars_add(&text, "t2s,1,0,1,1,shape\n");
    chars_append(&text, data, size);
    chars_add(&text, "\nend,1,0,0,0\n");
    Error error = {0};
    ZoneComplexes solids = {0};
    StreamReader *reader =
        stream_open(input_adopt(fuzz_file(text.at, text.count), "input"), ANY_STAGE, &error);
    bool ok = reader != NULL;
    /* The end record's count is wrong, which is no matter here. */
    for (const Record *record; ok && (record = stream_next(reader, &(Error){0}));)
        ok = !shape_takes(record) || shape_add_record(&solids, record, &error);
    if (ok && shape_check(&solids, &error) && shape_check_senses(&solids, &error)) {
        Box box = shape_box(&solids);
        REQUIRE(isfinite(vec_distance(box.low, box.high)));
    } else {
        REQUIRE(error.status == STATUS_DATA && *error.message);
    }
    stream_close(reader);
    zone_complexes_free(&solids);
    free(text.at);
    return 0;
}
