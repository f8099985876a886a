// A rounded box, which may be turned: all that the toolkit draws. Lengths are in pixels.

precision highp float;

uniform vec2 surface_size;
uniform vec4 centre_and_axis;  // The axis is a unit vector along the box's width.
uniform vec3 half_size_and_radius;
uniform vec4 colour;

#ifdef VERTEX

out vec2 v_offset;

void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
    v_offset = corner * (half_size_and_radius.xy + 1.0);
    vec2 axis = centre_and_axis.zw;
    vec2 at = centre_and_axis.xy + axis * v_offset.x + vec2(-axis.y, axis.x) * v_offset.y;
    gl_Position = vec4((at / surface_size * 2.0 - 1.0) * vec2(1, -1), 0, 1);
}

#else

in vec2 v_offset;
out vec4 premultiplied;

void main() {
    float radius = half_size_and_radius.z;
    vec2 past = abs(v_offset) - half_size_and_radius.xy + radius;
    float outside = length(max(past, 0.0)) + min(max(past.x, past.y), 0.0) - radius;
    premultiplied = vec4(colour.rgb, 1) * colour.a * clamp(0.5 - outside, 0.0, 1.0);
}

#endif
