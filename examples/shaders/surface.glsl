// The two stages of every surface. Its own shader comes before this one, and defines
//
//   vec3 shape(vec2 uv, vec4 seed)   where a point of the unit square lies in the world
//   vec4 shade(Point point)          its linear colour and its opacity
//
// `seed` is four random numbers that tell one instance from another.

#ifdef VERTEX
#define BETWEEN_STAGES out
#else
#define BETWEEN_STAGES in
#endif

BETWEEN_STAGES vec2 v_uv;
flat BETWEEN_STAGES vec4 v_seed;
BETWEEN_STAGES vec3 v_position;
BETWEEN_STAGES vec3 v_normal;
BETWEEN_STAGES vec3 v_from_eye;

#ifdef VERTEX

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 seed;

void main() {
    const vec2 STEP = vec2(0.002, 0);
    v_uv = uv;
    v_seed = seed;
    v_position = shape(uv, seed);
    v_normal = normalize(cross(shape(uv + STEP.xy, seed) - v_position,
                               shape(uv + STEP.yx, seed) - v_position));
    v_from_eye = v_position - eye();

    // A perspective with no far plane, which keeps the whole scene in a narrow window too.
    const float NEAR = 0.5;
    vec3 seen = v_from_eye * camera();
    float zoom = min(2.5, 1.5 * aspect);
    gl_Position = vec4(seen.xy * vec2(zoom / aspect, zoom), -seen.z - 2.0 * NEAR, -seen.z);
}

#else

out vec4 pixel;

void main() {
    float range = length(v_from_eye);
    vec3 sight = v_from_eye / range;
    vec3 normal = normalize(gl_FrontFacing ? v_normal : -v_normal);
    vec4 colour = shade(Point(v_uv, v_seed, v_position, gl_FrontFacing, normal, sight));
#ifndef BEYOND_THE_HAZE
    colour.rgb = mix(colour.rgb, water(sight), smoothstep(7.0, 22.0, range));
#endif
    // Highlights roll off softly, and a square root is close enough to sRGB.
    pixel = vec4(sqrt(1.25 * colour.rgb / (1.0 + 0.6 * colour.rgb)), colour.a);
}

#endif
