/*
 * Mistakes, for the NUCLEO-L476RG.
 *
 * Each function below makes one common mistake. A board would fail in silence; the bench raises a finding that names
 * the cause and the fix. Do not copy from this file.
 */
#include "clock.h"
#include "terminal.h"

enum { LED = 5 /* PA5 */ };

static volatile uint32_t milliseconds;

void SysTick_Handler(void) { milliseconds++; }

static void pause(uint32_t duration)
{
    for (uint32_t start = milliseconds; milliseconds - start < duration;) wfi();
}

/* RCC_AHB2ENR.GPIOBEN is still 0, so the write is lost. */
static void forget_a_clock(void) { GPIOB->ODR = BIT(0); }

/* PWR_CR1.DBP is still 0, so the backup domain ignores the write and the crystal never starts. */
static void forget_to_unlock(void) { RCC->BDCR |= RCC_BDCR_LSEON; }

/* PA9 was never switched to its alternate function, so the character stays inside the chip. */
static void send_to_no_pin(void)
{
    RCC->APB2ENR |= RCC_APB2ENR_USART1EN;
    USART1->BRR = 4000000 / 9600;
    USART1->CR1 = USART_CR1_TE | USART_CR1_UE;
    USART1->TDR = '?';
}

/* RCC_CR.PLLON was never set. Without the time-out this would hang. */
static void wait_for_a_stopped_pll(void)
{
    uint32_t start = milliseconds;
    while (!(RCC->CR & RCC_CR_PLLRDY) && milliseconds - start < 100) {}
}

/* At 24 MHz the flash needs one wait state, and FLASH_ACR.LATENCY is still 0. */
static void outrun_the_flash(void)
{
    enum { RANGE_24_MHZ = 9 };
    SET(RCC->CR, RCC_CR_MSIRANGE, RANGE_24_MHZ);
    RCC->CR |= RCC_CR_MSIRGSEL;
    systick_start(24000000 / 1000);
}

/* Nothing answers at this address. */
static void follow_a_wild_pointer(void) { (void)*(Register *)0x30000000; }

void HardFault_Handler(void)
{
    gpio_write(GPIOA, LED, true);
    for (;;) wfi();
}

static const struct {
    const char *title;
    void (*make)(void);
} mistakes[] = {
    {"Setting up a port whose clock is off", forget_a_clock},
    {"Starting the LSE while the backup domain is locked", forget_to_unlock},
    {"Sending on a USART that has no pin", send_to_no_pin},
    {"Waiting for a PLL that was never started", wait_for_a_stopped_pll},
    {"Speeding up without flash wait states", outrun_the_flash},
    {"Following a wild pointer; the fault handler lights the LED", follow_a_wild_pointer},
};

int main(void)
{
    systick_start(4000000 / 1000);
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    gpio_mode(GPIOA, LED, MODE_OUTPUT);
    terminal_start(GPIOA, 2, 3);
    terminal_printf("Watch the findings while this firmware goes wrong.\n");

    for (unsigned i = 0; i < sizeof mistakes / sizeof *mistakes; i++) {
        terminal_printf("%u. %s\n", i + 1, mistakes[i].title);
        pause(250);
        mistakes[i].make();
    }
    for (;;) wfi();
}
