// Strings of rising bubbles, each a square that faces the camera.

vec3 shape(vec2 uv, vec4 seed) {
    float rise = fract(seed.y + time * (0.06 + 0.05 * seed.z));
    float vent = floor(4.0 * seed.x);
    vec3 centre = vec3(3.3 * vent - 5.6, SAND_LEVEL + 9.0 * rise, 2.5 * sin(2.1 * vent) - 2.0);
    centre.xz += 0.5 * rise * sin(14.0 * rise + TAU * seed.zw);
    return centre + camera() * vec3(uv - 0.5, 0) * (0.05 + 0.2 * seed.z * seed.w + 0.06 * rise);
}

vec4 shade(Point point) {
    vec2 place = 2.0 * point.uv - 1.0;
    float radius = length(place);
    float rim = (0.08 + 0.6 * radius * radius * radius) * (1.0 - smoothstep(0.85, 1.0, radius));
    float spark = 1.0 - smoothstep(0.1, 0.3, length(place - vec2(-0.3, 0.4)));
    return vec4(0.6, 0.95, 1.1, max(rim, spark));
}
