// Imports a STEP file with Open CASCADE's default settings. Usage: import-step IN.step. Prints the seconds
// taken.
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <chrono>
#include <cstdio>

int main(int argc, char **argv) {
    if (argc != 2) {
        (void)fputs("usage: import-step IN.step\n", stderr);
        return 2;
    }
    Message::DefaultMessenger()->ChangePrinters().Clear();
    auto start = std::chrono::steady_clock::now();
    STEPControl_Reader reader;
    if (reader.ReadFile(argv[1]) != IFSelect_RetDone || !reader.TransferRoots() ||
        !TopExp_Explorer(reader.OneShape(), TopAbs_SOLID).More()) {
        (void)fprintf(stderr, "import-step: found no solid in %s\n", argv[1]);
        return 1;
    }
    printf("%g\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    return 0;
}
