#include <math.h>

#include "bench.h"

enum { ROUNDS = 2500, POINTS = 256, STAGES = 4, BODIES = 5 };

static float real[POINTS], imaginary[POINTS];

static void filter(void)
{
    static float state[STAGES][2];
    for (int i = 0; i < POINTS; i++) {
        float x = sinf(i * 0.3f) + next_random() * 0x1p-24f;
        for (int stage = 0; stage < STAGES; stage++) {
            float y = 0.2066f * x + state[stage][0];
            state[stage][0] = 0.4131f * x + 0.3695f * y + state[stage][1];
            state[stage][1] = 0.2066f * x - 0.1958f * y;
            x = y;
        }
        real[i] = x;
        imaginary[i] = 0;
    }
}

/* In place, by decimation in frequency; the result is left in bit-reversed order. */
static void fft(void)
{
    for (int half = POINTS / 2; half > 0; half /= 2) {
        for (int k = 0; k < half; k++) {
            float c = cosf(3.14159265f * k / half), s = -sinf(3.14159265f * k / half);
            for (int i = k; i < POINTS; i += 2 * half) {
                float x = real[i] - real[i + half], y = imaginary[i] - imaginary[i + half];
                real[i] += real[i + half];
                imaginary[i] += imaginary[i + half];
                real[i + half] = x * c - y * s;
                imaginary[i + half] = x * s + y * c;
            }
        }
    }
}

static float orbit(void)
{
    struct {
        float x, y, vx, vy;
    } bodies[BODIES];
    for (int i = 0; i < BODIES; i++) bodies[i] = (typeof(*bodies)){real[i], imaginary[i], 0.1f * i, -0.2f};
    for (int step = 0; step < 20; step++) {
        for (int i = 0; i < BODIES; i++) {
            for (int j = 0; j < BODIES; j++) {
                float dx = bodies[j].x - bodies[i].x, dy = bodies[j].y - bodies[i].y;
                float squared = dx * dx + dy * dy + 0.01f, pull = 0.01f / (squared * sqrtf(squared));
                bodies[i].vx += dx * pull;
                bodies[i].vy += dy * pull;
            }
            bodies[i].x += 0.01f * bodies[i].vx;
            bodies[i].y += 0.01f * bodies[i].vy;
        }
    }
    return bodies[1].x + bodies[2].y;
}

static uint32_t bits_of(float value)
{
    return (union { float value; uint32_t bits; }){value}.bits;
}

int main(void)
{
    uint32_t sum = 0;
    full_speed();
    for (int round = 0; round < ROUNDS; round++) {
        filter();
        fft();
        for (int i = 0; i < POINTS; i++) sum = mix(sum, bits_of(sqrtf(real[i] * real[i] + imaginary[i] * imaginary[i])));
        sum = mix(sum, bits_of(orbit()));
    }
    printf("checksum %08lx\n", sum);
}
