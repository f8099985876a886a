// A goldfish's back fin and forked tail, as one veil. u runs along its root and v out to its edge.

vec3 shape(vec2 uv, vec4 seed) {
    // The first four tenths stand on the back, and the last four fan out from the tail.
    float back = min(uv.x / 0.4, 1.0);
    float fan = clamp((uv.x - 0.6) / 0.4, 0.0, 1.0) * 2.0 - 1.0;

    vec2 back_root = vec2(0.2 - 0.5 * back, 0.22 - 0.12 * back * back);
    vec2 root = mix(back_root, vec2(-0.44, -0.03 * fan), smoothstep(0.4, 0.6, uv.x));
    vec2 back_ray = vec2(-0.16, 0.22) * sin(PI * min(0.02 + sqrt(back), 0.99));
    vec2 tail_ray = vec2(-0.34 - 0.3 * abs(fan), -0.36 * fan);
    vec2 ray = mix(back_ray, tail_ray, smoothstep(0.5, 0.6, uv.x));
    return swim(vec3(root + uv.y * ray, 0), seed);
}

vec4 shade(Point point) {
    float ribs = 0.9 + 0.1 * wave(vec3(26.0 * point.uv.x)).x;
    vec3 colour = mix(0.8 * fish_colour(point.seed), vec3(1.3, 0.75, 0.4), point.uv.y * point.uv.y);
    return vec4(colour * ribs, ribs * (1.05 - 0.45 * point.uv.y));
}
