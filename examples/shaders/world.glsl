// What every surface shares: the clock, the camera, the water, its light and the fishes' route.
precision highp float;

uniform float time;  // In seconds.
uniform float aspect;

const float PI = 3.14159265;
const float TAU = 2.0 * PI;
const vec3 UP = vec3(0, 1, 0);
const vec3 SUN = normalize(vec3(-0.35, 0.85, 0.4));
const float SAND_LEVEL = -2.3;
const float PIPE_END = 0.2;  // The pipe covers the route from -PIPE_END to PIPE_END.

// A point on a surface, as it is shaded.
struct Point {
    vec2 uv;
    vec4 seed;
    vec3 position;
    bool outside;  // Which side shows.
    vec3 normal;   // Of that side.
    vec3 sight;    // The direction in which the camera sees it.
};

// The camera's right, up and backward directions. It drifts from side to side.
mat3 camera() {
    float turn = 0.32 + 0.4 * sin(0.11 * time);
    vec3 back = normalize(vec3(sin(turn), 0.13, cos(turn)));
    vec3 right = normalize(cross(UP, back));
    return mat3(right, cross(back, right), back);
}

vec3 eye() {
    return vec3(0, 0.1, 0.6) + 9.0 * camera()[2];
}

// A closed loop, once round as `lap` goes from 0 to 1.
vec3 route(float lap) {
    float angle = TAU * lap;
    float arch = 0.5 + 0.5 * cos(angle);
    return vec3(3.7 * sin(angle), 2.3 * arch * arch - 0.8 - 0.25 * sin(angle), -3.0 * cos(angle));
}

// The forward, up and sideways directions on the route.
mat3 heading(float lap) {
    vec3 forward = normalize(route(lap + 0.005) - route(lap - 0.005));
    vec3 side = normalize(cross(forward, UP));
    return mat3(forward, cross(side, forward), side);
}

// The colour of open water, which is brighter towards the surface.
vec3 water(vec3 direction) {
    float height = clamp(0.42 + 1.5 * direction.y, 0.0, 1.0);
    return mix(vec3(0.001, 0.018, 0.05), vec3(0.015, 0.24, 0.36), height * height);
}

// A wave from -1 to 1 with a period of 1. A CPU rasteriser finds it much cheaper than sin().
vec3 wave(vec3 phase) {
    vec3 ramp = abs(2.0 * fract(phase) - 1.0);
    return ramp * ramp * (6.0 - 4.0 * ramp) - 1.0;
}

// The net of light that ripples cast, from 0 to 1.
float caustics(vec3 position) {
    vec3 across = vec3(position.x, position.z, 0.7 * (position.x - position.z));
    vec3 bent = 0.47 * across + 0.16 * wave(0.31 * across.yzx + time * vec3(0.11, -0.13, 0.09));
    float line = 1.0 - min(abs(dot(wave(bent + 0.05 * time), vec3(0.6))), 1.0);
    line *= line;
    return line * line;
}

// The light that falls on a matt surface.
vec3 daylight(vec3 normal) {
    return mix(vec3(0.2, 0.17, 0.14), vec3(0.2, 0.36, 0.45), 0.5 + 0.5 * normal.y) +
           vec3(1.1, 1.0, 0.8) * max(dot(normal, SUN), 0.0);
}

// The sun's reflection in a wet or polished surface, from 0 to 1.
float glint(Point point) {
    float miss = 1.0 - dot(reflect(point.sight, point.normal), SUN);
    float spot = 1.0 / (1.0 + 14.0 * miss);
    return spot * spot;
}
