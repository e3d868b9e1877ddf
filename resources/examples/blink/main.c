/*
 * Blink, for the NUCLEO-L476RG.
 *
 * The core runs at 80 MHz from the PLL and sleeps between interrupts. SysTick blinks the green LED. The blue button
 * steps through the rates, and so do commands typed on the virtual COM port.
 */
#include "clock.h"
#include "runtime.h"
#include "terminal.h"

enum { LED = 5 /* PA5 */, BUTTON = 13 /* PC13, low while pressed */, DEBOUNCE_MS = 30 };

static const unsigned rates_hertz[] = {1, 2, 5, 10};
enum { RATE_COUNT = sizeof rates_hertz / sizeof *rates_hertz };

static volatile uint32_t milliseconds;
static volatile unsigned rate;
static volatile bool pressed;

void SysTick_Handler(void)
{
    static unsigned since_toggle;
    milliseconds++;
    if (++since_toggle >= 500 / rates_hertz[rate]) {
        since_toggle = 0;
        gpio_toggle(GPIOA, LED);
    }
}

/* Both edges interrupt. Contacts bounce, so a press counts only if the line was quiet before it. */
void EXTI15_10_IRQHandler(void)
{
    static uint32_t last_edge = -DEBOUNCE_MS;
    EXTI->PR1 = BIT(BUTTON);
    if (!gpio_read(GPIOC, BUTTON) && milliseconds - last_edge >= DEBOUNCE_MS) pressed = true;
    last_edge = milliseconds;
}

static void start_button(void)
{
    gpio_mode(GPIOC, BUTTON, MODE_INPUT); /* The board has the pull-up. */
    RCC->APB2ENR |= RCC_APB2ENR_SYSCFGEN;
    exti_select('C', BUTTON);
    EXTI->FTSR1 |= BIT(BUTTON);
    EXTI->RTSR1 |= BIT(BUTTON);
    EXTI->IMR1 |= BIT(BUTTON);
    nvic_enable(EXTI15_10_IRQn);
}

static void set_rate(unsigned index)
{
    rate = index;
    terminal_printf("Blinking at %u Hz\n", rates_hertz[rate]);
}

static void obey(const char *command)
{
    if (!strcmp(command, "faster")) set_rate(rate + 1 < RATE_COUNT ? rate + 1 : rate);
    else if (!strcmp(command, "slower")) set_rate(rate > 0 ? rate - 1 : rate);
    else if (!strcmp(command, "status")) terminal_printf("Up %lu ms, at %u Hz\n", milliseconds, rates_hertz[rate]);
    else if (*command) terminal_printf("Commands: faster, slower, status\n");
}

int main(void)
{
    clock_80mhz();
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN | RCC_AHB2ENR_GPIOCEN;
    gpio_write(GPIOA, LED, true);
    gpio_mode(GPIOA, LED, MODE_OUTPUT);
    start_button();
    systick_start(80000000 / 1000);

    terminal_start(GPIOA, 2, 3);
    terminal_printf("Hello from an STM32L476 at 80 MHz.\nPress the blue button, or type faster, slower or status.\n> ");

    for (;;) {
        if (pressed) {
            pressed = false;
            terminal_printf("\n");
            set_rate((rate + 1) % RATE_COUNT);
            terminal_printf("> ");
        }
        const char *command = terminal_line();
        if (command) {
            obey(command);
            terminal_printf("> ");
        }
        terminal_idle();
    }
}
