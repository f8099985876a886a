// Ribbons of weed that sway in clumps, behind and beside the pipe. u runs from root to tip.

vec3 shape(vec2 uv, vec4 seed) {
    float bearing = 0.62 * floor(9.0 * seed.x) - 2.75;
    vec2 root = vec2(6.4 * sin(bearing), -5.2 * cos(bearing) - 1.2) + 1.3 * (seed.yz - 0.5);
    float sway = uv.x * (0.3 * sin(5.0 * uv.x - 0.9 * time + TAU * seed.y) + 1.2 * seed.y - 0.6);
    float across = 0.22 * (uv.y - 0.5) * (1.02 - uv.x * uv.x);
    float twist = 2.0 * uv.x + 2.0 * seed.z - 2.0;
    return vec3(root.x + sway + across * cos(twist),
                SAND_LEVEL - 0.3 + (1.6 + 3.6 * seed.w) * uv.x,
                root.y + across * sin(twist));
}

vec4 shade(Point point) {
    vec3 tip = mix(vec3(0.02, 0.22, 0.08), vec3(0.16, 0.32, 0.04), point.seed.z);
    float light = 0.45 + abs(dot(point.normal, SUN));
    return vec4(mix(vec3(0.003, 0.03, 0.025), tip, point.uv.x) * light, 1);
}
