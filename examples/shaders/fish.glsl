// A goldfish's body. u runs from nose to tail and v around it, starting at the spine.

vec3 shape(vec2 uv, vec4 seed) {
    float along = 0.5 - 0.5 * cos(PI * (0.01 + 0.9 * uv.x));  // Short cells round the nose.
    float girth = sqrt(along) * (1.0 - along) * 2.3 + 0.14 * along;
    vec2 around = vec2(0.27 * cos(TAU * uv.y), 0.16 * sin(TAU * uv.y));
    return swim(vec3(0.5 - along, girth * around), seed);
}

vec4 shade(Point point) {
    float depth = 1.0 - abs(2.0 * point.uv.y - 1.0);  // 0 at the spine, 1 at the belly.
    vec3 skin = mix(fish_colour(point.seed), vec3(1.2, 0.75, 0.3), smoothstep(0.45, 0.95, depth));

    // Some have white patches.
    vec3 phase = vec3(2.1 * point.uv.x, 0.9 * depth, point.uv.x + depth) + 9.0 * point.seed.xyz;
    float patched = step(0.7, fract(31.0 * point.seed.z));
    float white = patched * smoothstep(0.2, 0.5, dot(wave(phase), vec3(0.6)));
    skin = mix(skin, vec3(1.1, 1.0, 0.9), white);

    float from_eye = length((vec2(point.uv.x, depth) - vec2(0.26, 0.38)) * vec2(1.0, 0.45));
    skin = mix(vec3(1.2, 1.0, 0.6), skin, smoothstep(0.042, 0.052, from_eye));
    skin *= smoothstep(0.024, 0.034, from_eye);
    return vec4(skin * (daylight(point.normal) + 0.14) + 0.9 * glint(point), 1);
}
