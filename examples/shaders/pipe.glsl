// The golden pipe, with collars and a bell at each end. u runs along it and v around it.

vec3 shape(vec2 uv, vec4 seed) {
    float along = 2.0 * uv.x - 1.0;
    float bell = max(abs(along) - 0.72, 0.0) / 0.28;
    float collar = 1.0 - smoothstep(0.02, 0.05, abs(abs(abs(along) - 0.458) - 0.229));
    float radius = 0.6 + 0.45 * bell * bell * bell + 0.09 * collar;
    float lap = PIPE_END * along;
    return route(lap) + heading(lap) * vec3(0, sin(TAU * uv.y), cos(TAU * uv.y)) * radius;
}

vec4 shade(Point point) {
    const vec3 GOLD = vec3(1.0, 0.53, 0.08);

    // Inside, the light dies away from the mouths.
    float light = point.outside ? 1.0 : 0.02 + smoothstep(0.39, 0.53, abs(point.uv.x - 0.5));

    // Metal shows what it mirrors: the bright surface above, and the sand below.
    vec3 mirrored = reflect(point.sight, point.normal);
    float ripple = caustics(1.4 * point.position + mirrored);
    float above = smoothstep(0.0, 0.7, mirrored.y) * (1.0 + 0.9 * ripple);
    float below = smoothstep(0.15, 0.8, -mirrored.y) * (0.22 + 0.25 * ripple);
    vec3 colour = GOLD * (0.16 * daylight(point.normal) + 0.04 + above + below);
    return vec4(light * (colour + vec3(3.0, 2.6, 1.7) * glint(point)), 1);
}
