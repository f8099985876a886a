"""A GTK window that is all one green button. It prints its clicks, and what is typed."""

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("Gdk", "3.0")
from gi.repository import Gdk, GLib, Gtk  # noqa: E402


def main() -> None:
    style = Gtk.CssProvider()
    style.load_from_data(b"button { background: #00ff00; border-radius: 0; }")
    Gtk.StyleContext.add_provider_for_screen(
        Gdk.Screen.get_default(), style, Gtk.STYLE_PROVIDER_PRIORITY_USER)

    button = Gtk.Button()
    button.connect("clicked", lambda _: print("clicked", flush=True))
    window = Gtk.Window(title="Feed the fish", default_width=200, default_height=100)
    window.add(button)
    window.connect("key-press-event",
                   lambda _, event: print("key", Gdk.keyval_to_unicode(event.keyval), flush=True))
    GLib.io_add_watch(0, GLib.PRIORITY_DEFAULT, GLib.IO_HUP, Gtk.main_quit)
    window.show_all()
    Gtk.main()


main()
