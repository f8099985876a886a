// The bed: low dunes under a moving net of light.

vec3 shape(vec2 uv, vec4 seed) {
    vec2 place = 2.0 * uv.yx - 1.0;
    place *= 8.0 + 18.0 * abs(place);  // Small cells in the middle, where they show.
    float dune = sin(0.6 * place.x + 1.0) * cos(0.7 * place.y);
    return vec3(place.x, SAND_LEVEL + 0.22 * dune, place.y);
}

vec4 shade(Point point) {
    // The pipe's shadow is the far half of an ellipse.
    vec2 place = (point.position.xz - vec2(0.6, -0.3)) / vec2(3.7, 3.0);
    float off_pipe = abs(dot(place, place) - 1.0) + 2.0 * max(place.y + 0.2, 0.0);
    float sun = 0.35 + 0.65 * smoothstep(0.1, 0.8, off_pipe);

    vec3 light = sun * (vec3(0.6) + vec3(2.0, 1.6, 1.3) * caustics(1.5 * point.position));
    return vec4(vec3(0.05, 0.125, 0.135) * daylight(point.normal) * light, 1);
}
