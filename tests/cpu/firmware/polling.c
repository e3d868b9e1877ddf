/* Waits in every way that firmware does, and prints the cycle on which each wait ended. */
#include "clock.h"
#include "harness.h"

static volatile uint32_t milliseconds;
static volatile uint32_t ends[100], count;

#define WAIT_UNTIL(condition) \
    do { \
        while (!(condition)) {} \
        ends[count++] = DWT->CYCCNT; \
    } while (0)

uint32_t on_exception(Frame *frame, uint32_t exc_return)
{
    ends[count++] = frame->pc ^ DWT->CYCCNT << 16;
    milliseconds++;
    return exc_return;
}

__attribute__((noinline)) static uint32_t now(void) { return milliseconds; }

static void wait_for_time(void)
{
    systick_start(9000 + random_below(2000));
    for (int i = 0; i < 3; i++) {
        uint32_t start = now();
        WAIT_UNTIL(now() - start >= 2);
    }
    SysTick->CTRL &= ~SysTick_CTRL_TICKINT;
    for (int i = 0; i < 3; i++) WAIT_UNTIL(SysTick->CTRL & SysTick_CTRL_COUNTFLAG);
    WAIT_UNTIL(SysTick->VAL < 3000);
    uint32_t start = DWT->CYCCNT;
    WAIT_UNTIL(DWT->CYCCNT - start > 5000);
    SysTick->CTRL = 0;
}

static void wait_for_pin(unsigned pin, int edges)
{
    for (int i = 0; i < edges; i++) WAIT_UNTIL(gpio_read(GPIOA, pin) == i % 2);
}

static void wait_for_usart(void)
{
    RCC->APB1ENR1 |= RCC_APB1ENR1_USART2EN;
    gpio_alternate(GPIOA, 2, 7);
    USART2->BRR = 600 + random_below(400);
    USART2->CR1 = USART_CR1_TE | USART_CR1_UE;
    for (int i = 0; i < 3; i++) {
        WAIT_UNTIL(USART2->ISR & USART_ISR_TXE);
        USART2->TDR = 0x55;
    }
    wait_for_pin(2, 6);
    WAIT_UNTIL(USART2->ISR & USART_ISR_TC);
}

int main(void)
{
    start_cycle_counter();
    clock_80mhz();
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    wait_for_time();
    wait_for_usart();
    /* A square wave of 250 kHz on PA8. */
    RCC->CFGR |= PUT(RCC_CFGR_MCOSEL, MCOSEL_MSI) | PUT(RCC_CFGR_MCOPRE, 4);
    gpio_alternate(GPIOA, 8, 0);
    wait_for_pin(8, 8);
    for (uint32_t i = 0; i < count; i++) printf("%lu\n", ends[i]);
}
