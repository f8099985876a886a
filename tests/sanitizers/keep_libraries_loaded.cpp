// Mesa keeps a few blocks for the life of the process. If it were unloaded before LeakSanitizer
// looks, nothing would point to them any more, and they would be reported as leaks.
extern "C" [[gnu::visibility("default")]] int dlclose(void* /*library*/) {
    return 0;
}
