#include "import/mesh.h"

#include <stdarg.h>

/* Up to this many, sorting by insertion beats qsort. */
enum { FEW_HALVES = 24 };
enum { NOTE_SIZE = 1024 };

void mesh_note(StlMesh *mesh, const char *format, ...) {
    char text[NOTE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    chars_append(&mesh->notes, text, strlen(text) + 1);
}

void mesh_free(StlMesh *mesh) {
    LIST_FREE(mesh->notes);
    LIST_FREE(mesh->points);
    LIST_FREE(mesh->corners);
    LIST_FREE(mesh->twins);
    LIST_FREE(mesh->shell_of);
    LIST_FREE(mesh->shells);
}

double triangle_height(Vec3 a, Vec3 b, Vec3 c) {
    Vec3 u = vec_sub(b, a), v = vec_sub(c, b), w = vec_sub(a, c), area = vec_cross(u, v);
    double longest = vec_dot(u, u) > vec_dot(v, v) ? vec_dot(u, u) : vec_dot(v, v);
    longest = vec_dot(w, w) > longest ? vec_dot(w, w) : longest;
    return longest > 0 ? sqrt(vec_dot(area, area) / longest) : 0;
}

void mesh_add_triangle(StlMesh *mesh, int a, int b, int c) {
    LIST_PUSH(mesh->corners, a);
    LIST_PUSH(mesh->corners, b);
    LIST_PUSH(mesh->corners, c);
}

static void swap(int *a, int *b) {
    int kept = *a;
    *a = *b;
    *b = kept;
}

/* Swapping corners 1 and 2 swaps half-edges 0 and 2. */
void mesh_reverse(StlMesh *mesh, const bool *marked) {
    for (size_t h = 0; h < mesh->twins.count; h++) {
        int *twin = &mesh->twins.at[h];
        if (*twin != NO_HALF && marked[*twin / 3])
            *twin += 2 - 2 * (*twin % 3);
    }
    for (size_t h = 0; h < mesh->corners.count; h += 3) {
        if (marked[h / 3])
            swap(&mesh->corners.at[h + 1], &mesh->corners.at[h + 2]);
        if (marked[h / 3] && mesh->twins.count)
            swap(&mesh->twins.at[h], &mesh->twins.at[h + 2]);
    }
}

void mesh_compact(StlMesh *mesh) {
    int count = mesh_triangle_count(mesh), kept = 0, *places = NEW(int, count);
    for (int t = 0; t < count; t++) {
        const int *c = &mesh->corners.at[3 * t];
        if (c[0] == DROPPED || c[0] == c[1] || c[1] == c[2] || c[2] == c[0])
            continue;
        for (int k = 0; k < 3; k++) {
            mesh->corners.at[3 * kept + k] = c[k];
            if (mesh->twins.count)
                mesh->twins.at[3 * kept + k] = mesh->twins.at[3 * t + k];
        }
        if (mesh->shell_of.count)
            mesh->shell_of.at[kept] = mesh->shell_of.at[t];
        places[t] = kept++;
    }
    mesh->corners.count = 3 * (size_t)kept;
    mesh->twins.count = mesh->twins.count ? mesh->corners.count : 0;
    mesh->shell_of.count = mesh->shell_of.count ? (size_t)kept : 0;
    for (size_t h = 0; kept < count && h < mesh->twins.count; h++)
        mesh->twins.at[h] = 3 * places[mesh->twins.at[h] / 3] + mesh->twins.at[h] % 3;
    free(places);
}

static int compare_halves(const void *a, const void *b) {
    const SortedHalf *p = a, *q = b;
    return p->high != q->high   ? p->high - q->high
           : p->apex != q->apex ? p->apex - q->apex
                                : p->half - q->half;
}

static void sort_bucket(SortedHalf *halves, int count) {
    if (count > FEW_HALVES) {
        qsort(halves, (size_t)count, sizeof *halves, compare_halves);
        return;
    }
    for (int k = 1; k < count; k++) {
        SortedHalf half = halves[k];
        int place = k;
        for (; place && compare_halves(&halves[place - 1], &half) > 0; place--)
            halves[place] = halves[place - 1];
        halves[place] = half;
    }
}

SortedHalf *mesh_sort_halves(const StlMesh *mesh) {
    const int *corners = mesh->corners.at;
    int count = (int)mesh->corners.count, *ends = NEW(int, mesh->points.count + 1);
    for (int h = 0; h < count; h++)
        ends[(corners[h] < corners[next_half(h)] ? corners[h] : corners[next_half(h)]) + 1]++;
    for (size_t p = 0; p < mesh->points.count; p++)
        ends[p + 1] += ends[p];
    SortedHalf *halves = NEW(SortedHalf, count);
    for (int h = 0; h < count; h++) {
        int a = corners[h], b = corners[next_half(h)], low = a < b ? a : b;
        halves[ends[low]++] = (SortedHalf){low, a + b - low, corners[previous_half(h)], h};
    }
    for (int p = 0, start = 0; p < (int)mesh->points.count; start = ends[p++])
        sort_bucket(halves + start, ends[p] - start);
    free(ends);
    return halves;
}

int halves_on_edge(const SortedHalf *halves, size_t count) {
    size_t same = 1;
    while (same < count && halves[same].low == halves->low && halves[same].high == halves->high)
        same++;
    return (int)same;
}
