// The man page, from the same descriptions as --help.
#pragma once

#include <CLI/App.hpp>
#include <ostream>

namespace goldpipe::launcher {

inline std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char each : text)
        escaped += each == '-' ? "\\-" : each == '\\' ? "\\e" : std::string(1, each);
    return escaped;
}

inline void write_command(std::ostream& out, const CLI::App& command, const std::string& name) {
    out << ".SS \"" << roff(name) << "\"\n" << roff(command.get_description()) << ".\n";
    for (const CLI::Option* const option : command.get_options()) {
        if (option == command.get_help_ptr()) continue;
        out << ".TP\n.B " << roff(option->get_name());
        if (option->get_items_expected_max() != 0) out << ' ' << roff(option->get_type_name());
        out << '\n' << roff(option->get_description()) << ".\n";
    }
    for (const CLI::App* const inner : command.get_subcommands({}))
        write_command(out, *inner, name + ' ' + inner->get_name());
}

inline void write_manual_page(std::ostream& out, const CLI::App& app) {
    out << R"(.TH GOLDPIPE 1 "" "goldpipe )" GOLDPIPE_VERSION R"("
.SH NAME
goldpipe \- give a VM, a container or a process the host's GPU
.SH SYNOPSIS
.B goldpipe run
[OPTIONS] \-\- PROGRAM [ARG...]
.br
.B goldpipe
demo|replay|host|ctl|doctor [OPTIONS]
.SH DESCRIPTION
)" << roff(app.get_description())
        << "\n.SH COMMANDS\n";
    for (const CLI::App* const command : app.get_subcommands({}))
        write_command(out, *command, "goldpipe " + command->get_name());
    out << R"(.SH ENVIRONMENT
.TP
.B GOLDPIPE_TOKEN
The secret that a host asks for, and that run and ctl give it.
.TP
.B GOLDPIPE_VNC_PASSWORD
The password that \-\-vnc asks for, over TLS.
.SH EXIT STATUS
A run ends as its program did. Otherwise 1 is a bad capture or a refused control call, 2 a mistake in
the command line, 125 a failure of goldpipe's own, 126 a program that cannot be run, and 127 one that
is not found.
.SH SEE ALSO
The manual, in share/doc/goldpipe of the installation.
)";
}

}  // namespace goldpipe::launcher
