<?xml version="1.0" encoding="UTF-8"?>
<protocol name="goldpipe">
  <description summary="gralloc buffers, fences and layers">
    What goldpipe's composer adds to Wayland. A transform here is one of Android's HAL_TRANSFORM
    values, which says what to do to the picture. A fence is any descriptor that becomes readable.
  </description>

  <interface name="goldpipe_composer" version="3">
    <enum name="error">
      <entry name="bad_handle" value="0" summary="not the gralloc handle of a picture"/>
      <entry name="bad_value" value="1" summary="an argument is out of range"/>
      <entry name="bad_token" value="2" summary="the token is too short, or in use"/>
      <entry name="role" value="3" summary="the surface has another role"/>
    </enum>

    <request name="destroy" type="destructor"/>

    <request name="create_buffer">
      <description summary="make a wl_buffer from the parts of a gralloc handle">
        A buffer that the host does not have, as after the loss of a renderer, is no error. It shows
        nothing, and is released like any other.
      </description>
      <arg name="id" type="new_id" interface="wl_buffer"/>
      <arg name="fd" type="fd"/>
      <arg name="integers" type="array"/>
    </request>

    <request name="set_acquire_fence">
      <description summary="hold the surface's next commit until a fence signals">
        The surface keeps its last picture meanwhile, and its later commits wait in line.
      </description>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="fence" type="fd"/>
    </request>

    <request name="set_timing">
      <description summary="say when the surface's next commit is to be shown">
        A paced commit is shown for at least one refresh, where any other may be replaced before it
        is seen. The time is in nanoseconds of CLOCK_MONOTONIC. One that has passed, or is more
        than a second away, means at once.
      </description>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="is_paced" type="uint"/>
      <arg name="time_high" type="uint"/>
      <arg name="time_low" type="uint"/>
    </request>

    <request name="set_mapping">
      <description summary="crop, turn and scale the surface's buffers, from its next commit">
        An empty crop is the whole buffer. A size of zero is the crop's, once it has been turned.
      </description>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="left" type="int"/>
      <arg name="top" type="int"/>
      <arg name="right" type="int"/>
      <arg name="bottom" type="int"/>
      <arg name="transform" type="uint"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>

    <request name="create_layer">
      <description summary="make a hidden, empty layer">
        The client draws the token at random, and it has at least 16 characters.
      </description>
      <arg name="id" type="new_id" interface="goldpipe_layer"/>
      <arg name="token" type="string"/>
    </request>

    <request name="fill_layer">
      <description summary="show a surface in the layer that has this token">
        The layer may be another client's, or may have gone, and then nothing is shown.
      </description>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="token" type="string"/>
    </request>

    <request name="create_transaction">
      <arg name="id" type="new_id" interface="goldpipe_transaction"/>
    </request>

    <event name="display">
      <description summary="sent on binding, and whenever the display changes"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="dpi" type="uint"/>
      <arg name="refresh_nanoseconds" type="uint"/>
      <arg name="has_window" type="uint"/>
    </event>

    <event name="release_fence">
      <description summary="the release that follows holds only once this fence signals"/>
      <arg name="buffer" type="object" interface="wl_buffer"/>
      <arg name="fence" type="fd"/>
    </event>

    <request name="forgo_release_fences" since="2">
      <description summary="release each later buffer only once it is no longer being read">
        libwayland keeps a descriptor that comes with an event at the lowest free number, until the
        event is dispatched. This is for a program in which that would be 0, 1 or 2.
      </description>
    </request>

    <request name="cover_x11_window" since="3">
      <description summary="show a surface in place of the picture of an X11 window">
        The window is a child of the root of this composer's X server, and still gets the input.
        While the surface has no buffer, the window shows its own picture. A surface that is
        destroyed leaves its last one there, until the window is drawn in.
      </description>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="window" type="uint"/>
    </request>
  </interface>

  <interface name="goldpipe_layer" version="3">
    <request name="destroy" type="destructor"/>

    <enum name="input" since="3">
      <entry name="key" value="0" summary="the code is a Linux KEY_*"/>
      <entry name="button" value="1" summary="the code is a Linux BTN_*"/>
      <entry name="motion" value="2"/>
      <entry name="scroll" value="3" summary="x and y are notches, rightwards and downwards"/>
      <entry name="leave" value="4" summary="the pointer has left the layer"/>
      <entry name="touch" value="5" summary="the code tells one finger from another"/>
      <entry name="focus" value="6" summary="the layer has got the keyboard, or lost it"/>
    </enum>

    <event name="input" since="3">
      <description summary="for a layer that takes input">
        The position is on the layer's surface, before any crop, transform or size.
      </description>
      <arg name="kind" type="uint" enum="input"/>
      <arg name="code" type="uint"/>
      <arg name="is_down" type="uint"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </event>
  </interface>

  <interface name="goldpipe_transaction" version="3">
    <description summary="changes to layers that all appear in one frame"/>

    <enum name="blend">
      <entry name="none" value="0"/>
      <entry name="premultiplied" value="1"/>
      <entry name="coverage" value="2"/>
    </enum>

    <request name="apply" type="destructor">
      <description summary="make the changes at the next refresh">
        The callback is done when they, and all of the client's earlier commits, have been composed.
      </description>
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>

    <request name="set_visible">
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="is_visible" type="uint"/>
    </request>

    <request name="set_z">
      <description summary="higher is nearer; xdg_shell's windows are at 0"/>
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="z" type="int"/>
    </request>

    <request name="set_position">
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </request>

    <request name="set_crop">
      <description summary="show a part of the surface; an empty one is the whole"/>
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="left" type="int"/>
      <arg name="top" type="int"/>
      <arg name="right" type="int"/>
      <arg name="bottom" type="int"/>
    </request>

    <request name="set_transform">
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="transform" type="uint"/>
    </request>

    <request name="set_size">
      <description summary="scale to this size on the display; zero leaves it unscaled"/>
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>

    <request name="set_alpha">
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="alpha" type="uint" summary="from 0 to 255"/>
    </request>

    <request name="set_blend">
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="blend" type="uint" enum="blend"/>
    </request>

    <request name="set_colour">
      <description summary="fill the layer's size with a colour, in place of any surface"/>
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="rgba" type="uint" summary="0xRRGGBBAA"/>
    </request>

    <request name="set_takes_input" since="3">
      <description summary="send the input that lands on the layer to its owner">
        The layer gets the keyboard now, and whenever it is clicked or touched.
      </description>
      <arg name="layer" type="object" interface="goldpipe_layer"/>
      <arg name="takes_input" type="uint"/>
    </request>
  </interface>
</protocol>
