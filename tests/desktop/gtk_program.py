"""gtk_program.py [menu]: a yellow GTK window of 300 by 100, with an entry across its top.

It prints a line for each thing that happens to it. With `menu`, it opens a blue menu, and ends
when its input does.
"""

import sys

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("Gdk", "3.0")
from gi.repository import Gdk, GLib, Gtk  # noqa: E402

STYLE = b"""
window { background: #ffff00; }
menu { background: #0000ff; }
entry { background: #ffffff; color: #000000; caret-color: transparent; border-radius: 0; }
"""


def say(*words):
    sys.stdout.buffer.write(" ".join(map(str, words)).encode() + b"\n")
    sys.stdout.flush()


def describe_monitor(*_):
    monitor = Gdk.Display.get_default().get_monitor(0)
    size = monitor.get_geometry()
    say("monitor", size.width, size.height, monitor.get_scale_factor())


def open_menu(entry):
    menu = Gtk.Menu(attach_widget=entry)
    for label in ("Feed the fish", "Clean the bowl"):
        menu.append(Gtk.MenuItem(label=label))
    menu.show_all()
    menu.popup_at_widget(entry, Gdk.Gravity.SOUTH_WEST, Gdk.Gravity.NORTH_WEST, None)
    GLib.timeout_add(500, say, "menu")


def main():
    style = Gtk.CssProvider()
    style.load_from_data(STYLE)
    screen = Gdk.Screen.get_default()
    Gtk.StyleContext.add_provider_for_screen(screen, style, Gtk.STYLE_PROVIDER_PRIORITY_USER)
    screen.connect("size-changed", describe_monitor)

    entry = Gtk.Entry(valign=Gtk.Align.START)
    entry.connect("activate", lambda _: say("entered", entry.get_text()))
    window = Gtk.Window(title="Fish bowl", default_width=300, default_height=100)
    window.add(entry)
    window.connect("destroy", Gtk.main_quit)

    def focused(*_):
        window.disconnect(first_focus)
        describe_monitor()
        if sys.argv[1:] == ["menu"]:
            GLib.idle_add(open_menu, entry)

    first_focus = window.connect("focus-in-event", focused)
    GLib.io_add_watch(0, GLib.PRIORITY_DEFAULT, GLib.IO_HUP, Gtk.main_quit)
    window.show_all()
    Gtk.main()


main()
