/* t2s-sample --list. Limits are rounded inward, so that each printed value is accepted. */
#include "tpms/minimal.h"
#include "tpms/nodal.h"
#include "tpms/request.h"
#include "tpms/walls.h"

/* To four digits, towards zero. */
static double inward(double value) {
    double unit = pow(10, floor(log10(fabs(value))) - 3);
    return trunc(value / unit) * unit;
}

static bool list_density(const Tpms *tpms, int part, Output *output, Error *error) {
    DensityRule rule = density_rule(tpms, &part, 1);
    Range range = density_range(&rule);
    return output_printf(output, error, "%s %s %.3f to %.3f", part == PART_SHEET ? "" : ",", PART_NAMES[part],
                         ceil(range.low * 1e3) / 1e3, floor(range.high * 1e3) / 1e3);
}

static bool list_surface(const Tpms *tpms, double scale, Output *output, Error *error) {
    Range levels = tpms->range[WALL_LEVEL], offsets = wall_range(tpms, WALL_OFFSET);
    bool ok = output_printf(output, error, "\n%s (%s)\n  formula    %s\n", tpms->name, FORM_NAMES[tpms->form],
                            tpms->formula);
    if (levels.low < levels.high)
        ok = ok && output_printf(output, error, "  levels     %.5g to %.5g\n", levels.low, levels.high);
    ok =
        ok && output_printf(output, error, "  offsets    %g to %g mm\n  thickness  up to %g mm\n  density   ",
                            inward(offsets.low * scale), inward(offsets.high * scale),
                            inward(2 * fmin(-offsets.low, offsets.high) * scale));
    for (int part = PART_SHEET; part <= PART_NETWORK_B; part++)
        ok = ok && list_density(tpms, part, output, error);
    return ok && output_printf(output, error, "\n");
}

bool request_list(const Request *request, Output *output, Error *error) {
    Model model = {0};
    int form;
    if (!request_cell(request, &model.cell, error) || !request_form(request, &form, error))
        return false;
    const Tpms *named = request->surface ? tpms_find(request->surface, form, error) : NULL;
    if (request->surface && !named)
        return false;
    double scale = model_scale(&model);
    bool ok = output_printf(output, error,
                            "Limits for a cell of %g mm. Levels within 1 %% of an end are refused.\n"
                            "In a formula, x, y and z run from 0 to 2 pi across a cell, and sum() adds their "
                            "three cyclic shifts.\n",
                            scale);
    const char *name;
    for (int i = 0; ok && (name = nodal_name(i)); i++) {
        const Tpms *forms[] = {minimal_find(name), nodal_find(name)};
        for (int k = 0; k < COUNT_OF(forms); k++)
            if (forms[k] && (form < 0 || form == forms[k]->form) &&
                (!named || strcmp(named->name, name) == 0))
                ok = ok && list_surface(forms[k], scale, output, error);
    }
    return ok;
}
