// Open water all around, with slanting shafts of sunlight.
#define BEYOND_THE_HAZE

vec3 shape(vec2 uv, vec4 seed) {
    float latitude = 1.5 * (2.0 * uv.y - 1.0);
    vec2 around = cos(latitude) * vec2(sin(TAU * uv.x), cos(TAU * uv.x));
    return 40.0 * vec3(around.x, sin(latitude), around.y);
}

vec4 shade(Point point) {
    float across = point.sight.x / (1.3 - point.sight.y) + 0.25 * point.sight.y;
    vec3 waves = wave(across * vec3(5.1, 8.7, 19.3) + time * vec3(0.03, -0.05, 0.07));
    float shaft = 0.5 + dot(waves, vec3(0.25, 0.17, 0.08));
    float height = max(point.sight.y + 0.06, 0.0);
    return vec4(water(point.sight) + vec3(0.7, 1.6, 1.5) * shaft * shaft * height * height, 1);
}
