/*
 * Joystick, for the 32L476GDISCOVERY.
 *
 * Left lights the red LED, right the green one, up both and down neither; the centre inverts them. SysTick samples
 * the contacts every 10 ms, which is slow enough to miss their bouncing.
 */
#include "terminal.h"

/* The joystick is on port A, and each contact is high while closed. */
enum { CENTRE = 0, LEFT = 1, RIGHT = 2, UP = 3, DOWN = 5 };
enum { RED = 2 /* PB2 */, GREEN = 8 /* PE8 */ };

static const struct {
    unsigned pin;
    const char *name;
} contacts[] = {{CENTRE, "centre"}, {LEFT, "left"}, {RIGHT, "right"}, {UP, "up"}, {DOWN, "down"}};
enum { CONTACT_COUNT = sizeof contacts / sizeof *contacts };

static volatile uint32_t sample;

void SysTick_Handler(void) { sample = GPIOA->IDR; }

static void switch_leds(unsigned contact)
{
    if (contact == CENTRE) {
        gpio_toggle(GPIOB, RED);
        gpio_toggle(GPIOE, GREEN);
    } else {
        gpio_write(GPIOB, RED, contact == LEFT || contact == UP);
        gpio_write(GPIOE, GREEN, contact == RIGHT || contact == UP);
    }
}

int main(void)
{
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN | RCC_AHB2ENR_GPIOBEN | RCC_AHB2ENR_GPIODEN | RCC_AHB2ENR_GPIOEEN;
    gpio_mode(GPIOB, RED, MODE_OUTPUT);
    gpio_mode(GPIOE, GREEN, MODE_OUTPUT);
    for (unsigned i = 0; i < CONTACT_COUNT; i++) {
        gpio_pull(GPIOA, contacts[i].pin, PULL_DOWN);
        gpio_mode(GPIOA, contacts[i].pin, MODE_INPUT);
    }
    systick_start(4000000 / 100); /* The chip starts on the MSI at 4 MHz. */
    terminal_start(GPIOD, 5, 6);
    terminal_printf("Move the joystick.\n");

    for (uint32_t before = 0;; wfi()) {
        uint32_t now = sample, closed = now & ~before;
        before = now;
        for (unsigned i = 0; i < CONTACT_COUNT; i++) {
            if (!(closed & BIT(contacts[i].pin))) continue;
            switch_leds(contacts[i].pin);
            terminal_printf("%s\n", contacts[i].name);
        }
    }
}
