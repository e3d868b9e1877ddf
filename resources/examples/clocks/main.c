/*
 * Clocks, for the NUCLEO-L476RG.
 *
 * Starts each oscillator that the board has, and shows them for a second each on the clock output (MCO, PA8).
 * Zoom in on PA8 to measure them.
 */
#include "clock.h"
#include "terminal.h"

enum { MCO = 8 /* PA8 */, AF_MCO = 0 };

typedef struct {
    const char *name;
    uint32_t hertz;
    unsigned mcosel;
    unsigned mcopre; /* The output is divided by 2 to this power. */
    Register *status;
    uint32_t ready;
} Source;

static const Source sources[] = {
    {"MSI", 4000000, MCOSEL_MSI, 4, &RCC->CR, RCC_CR_MSIRDY},
    {"HSI16", 16000000, MCOSEL_HSI16, 4, &RCC->CR, RCC_CR_HSIRDY},
    {"PLL", 80000000, MCOSEL_PLL, 4, &RCC->CR, RCC_CR_PLLRDY},
    {"LSI", 32000, MCOSEL_LSI, 0, &RCC->CSR, RCC_CSR_LSIRDY},
    {"LSE", 32768, MCOSEL_LSE, 0, &RCC->BDCR, RCC_BDCR_LSERDY},
};
enum { SOURCE_COUNT = sizeof sources / sizeof *sources };

static volatile uint32_t tenths;

void SysTick_Handler(void) { tenths++; }

/* The crystal takes seconds to start, so nothing waits for it here. */
static void start_slow_oscillators(void)
{
    RCC->CSR |= RCC_CSR_LSION;
    /* The LSE belongs to the backup domain, which is write-protected after reset. */
    RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN;
    PWR->CR1 |= PWR_CR1_DBP;
    RCC->BDCR |= RCC_BDCR_LSEON;
}

static void show(const Source *source)
{
    if (!(*source->status & source->ready)) {
        terminal_printf("%-5s is not ready yet\n", source->name);
        return;
    }
    SET(RCC->CFGR, RCC_CFGR_MCOPRE, source->mcopre);
    SET(RCC->CFGR, RCC_CFGR_MCOSEL, source->mcosel);
    terminal_printf("%-5s %8lu Hz / %2u = %7lu Hz on PA8\n", source->name, source->hertz, 1u << source->mcopre,
                    source->hertz >> source->mcopre);
}

int main(void)
{
    start_slow_oscillators();
    clock_80mhz();
    systick_start(80000000 / 10);

    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    gpio_speed(GPIOA, MCO, SPEED_HIGH);
    gpio_alternate(GPIOA, MCO, AF_MCO);
    terminal_start(GPIOA, 2, 3);

    for (unsigned i = 0;; i = (i + 1) % SOURCE_COUNT) {
        show(&sources[i]);
        for (uint32_t start = tenths; tenths - start < 10;) wfi();
    }
}
