#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Standard_Failure.hxx>

#include "convert.hpp"
#include "kernel.h"
#include "read.hpp"

bool kernel_prepare(const KernelSource *shape, const KernelSource *core, const Skin *skin,
                    ZoneComplexes *solids, Error *error) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
    if (core || (skin && skin->thickness > 0) || !shape->path)
        return FAIL(error, "%s cannot be given a skin or a core", shape->name);
    try {
        for (const Solid &solid : read_step(shape->path, shape->name))
            convert(solid, list_append(*solids));
        return true;
    } catch (const Refusal &refusal) {
        return FAIL(error, "%s %s", shape->name, refusal.cause.c_str());
    } catch (const Standard_Failure &failure) {
        return FAIL(error, "%s is damaged: Open CASCADE gave up with %s (%s)", shape->name,
                    failure.DynamicType()->Name(), failure.GetMessageString());
    }
}
