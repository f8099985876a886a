// Where a fish is, how it bends and what colour it has, for its body and its fins alike.

// Takes a point from the fish's own space, where the nose is at x = 0.5 and the tail starts at
// x = -0.5, into the world.
vec3 swim(vec3 point, vec4 seed) {
    float lap = fract(seed.x + time * (0.034 + 0.012 * seed.w));

    // The school squeezes through the pipe and spreads out in the open.
    float room = smoothstep(PIPE_END, 0.42, min(lap, 1.0 - lap));
    float bearing = TAU * seed.y + 0.25 * time;
    vec2 offset = sqrt(seed.z) * (0.22 + 1.15 * room) * vec2(0.85 * sin(bearing), cos(bearing));

    float from_nose = 0.5 - point.x;
    float beat = time * (6.0 + 3.0 * seed.w) + 40.0 * seed.y;
    point.z += (0.015 + 0.075 * from_nose * from_nose) * sin(3.8 * from_nose - beat);
    return route(lap) + heading(lap) * (vec3(0, offset) + point * (0.34 + 0.26 * seed.w));
}

vec3 fish_colour(vec4 seed) {
    return mix(vec3(1.1, 0.11, 0.008), vec3(1.2, 0.42, 0.02), fract(17.0 * seed.y));
}
