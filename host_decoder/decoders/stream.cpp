#include "host_decoder/decoders/stream.h"

#include "host_decoder/decoders/commands.h"

namespace goldpipe::host {

void serve_stream(Pipe& pipe, std::shared_ptr<Process> process, Tally& tally) {
    Journal& journal = process->guest.journal;
    journal.add(tally.number, wire::Record::kOpen, process->key);
    tally.set_owner({process->key});
    Link link(pipe, tally);
    // It is captured before the stream lets go of anything, so before another could take that.
    const auto note_end = [&](void*) { journal.add(tally.number, wire::Record::kClose); };
    using EndNote = std::unique_ptr<void, decltype(note_end)>;
    try {
        Feed feed;
        {
            Commands commands(link, process);
            EndNote note(&link, note_end);
            feed = commands.run();
            static_cast<void>(note.release());
        }
        const EndNote note(&link, note_end);
        process.reset();  // A feed may end only when the process does.
        feed(link);
    } catch (const PipeClosed&) {
        // The usual end.
    } catch (const std::exception&) {
        if (process) process->timelines.abandon();
        throw;
    }
}

}  // namespace goldpipe::host
