#include "cut/patch_tree.h"

#include "base/memory.h"
#include "spline/curvature.h"

#define SAFETY 1.3 /* on derivatives that are known only at samples */
enum { MOST_INTERVALS = 40 };

static PatchSquare square_at(const PatchTree *tree, double u, double v, double half, int number) {
    Jet jet = surface_evaluate(&tree->surface, u, v, 1);
    double diagonal = fmax(vec_norm(vec_add(jet.u, jet.v)), vec_distance(jet.u, jet.v));
    return (PatchSquare){
        jet.p, jet_normal(&jet, true), half * (diagonal + tree->second * half / 2), {u, v}, half, number};
}

/* About one sample for each control point. */
PatchTree *patch_tree_make(const Surface *surface, int depth) {
    PatchTree *tree = NEW(PatchTree, 1);
    *tree = (PatchTree){surface_copy(surface), .kept = ((4 << 2 * depth) - 1) / 3};
    int rows = (int)fmin(surface->u.count - 1, MOST_INTERVALS),
        columns = (int)fmin(surface->v.count - 1, MOST_INTERVALS);
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            Jet jet = surface_evaluate(surface, (double)i / rows, (double)j / columns, 2);
            ShapeOperator shape = jet_shape_operator(&jet, true);
            tree->curvature = fmax(tree->curvature, SAFETY * greatest_curvature(&shape));
            tree->second =
                fmax(tree->second, SAFETY * (vec_norm(vec_add(jet.uu, jet.vv)) + 2 * vec_norm(jet.uv)));
        }
    tree->squares = NEW(PatchSquare, tree->kept);
    tree->squares[0] = square_at(tree, 0.5, 0.5, 0.5, 0);
    return tree;
}

void patch_tree_free(PatchTree *tree) {
    if (!tree)
        return;
    surface_free(&tree->surface);
    free(tree->squares);
    free(tree);
}

PatchSquare patch_tree_child(PatchTree *tree, const PatchSquare *parent, int child) {
    int number =
        parent->number >= 0 && 4 * parent->number + 4 < tree->kept ? 4 * parent->number + 1 + child : -1;
    if (number > 0 && tree->squares[number].number)
        return tree->squares[number];
    double half = parent->half / 2;
    PatchSquare square = square_at(tree, parent->uv[0] + (child & 1 ? half : -half),
                                   parent->uv[1] + (child & 2 ? half : -half), half, number);
    if (number > 0)
        tree->squares[number] = square;
    return square;
}
