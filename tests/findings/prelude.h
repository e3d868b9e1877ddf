/* What the firmware of these tests has in common. LEAK is 1 in the faulty twin and 0 in the mended one. */
#include "clock.h"

#define LPTIM1_BASE 0x40007C00
#define LPTIM2_BASE 0x40009400

volatile uint32_t ticks, wakes;

void SysTick_Handler(void) { ticks++; }

#ifndef OWN_RTC_HANDLER
void RTC_WKUP_IRQHandler(void)
{
    RTC->ISR &= ~RTC_ISR_WUTF;
    EXTI->PR1 = BIT(EXTI_RTC_WAKEUP);
    wakes++;
}
#endif

/* Wakes the chip ten times a second, from the LSI. */
static inline void start_rtc(void)
{
    RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN;
    PWR->CR1 |= PWR_CR1_DBP;
    RCC->CSR |= RCC_CSR_LSION;
    while (!(RCC->CSR & RCC_CSR_LSIRDY)) {}
    RCC->BDCR |= PUT(RCC_BDCR_RTCSEL, RTCSEL_LSI) | RCC_BDCR_RTCEN;
    rtc_unlock();
    RTC->CR = 0;
    while (!(RTC->ISR & RTC_ISR_WUTWF)) {}
    RTC->ISR &= ~RTC_ISR_WUTF;
    RTC->WUTR = 199;
    RTC->CR = RTC_CR_WUTIE | RTC_CR_WUTE;
    EXTI->RTSR1 |= BIT(EXTI_RTC_WAKEUP);
    EXTI->IMR1 |= BIT(EXTI_RTC_WAKEUP);
    nvic_enable(RTC_WKUP_IRQn);
}

/* It interrupts after 65535 cycles. */
static inline void start_lptim(uint32_t base, Irq irq)
{
    Register *lptim = (Register *)base;
    enum { IER = 2, CR = 4, ARR = 6 };
    lptim[IER] = BIT(1);
    lptim[CR] = BIT(0);
    lptim[ARR] = 0xFFFF;
    lptim[CR] = BIT(0) | BIT(2);
    nvic_enable(irq);
}

static inline void start_usart2(uint32_t brr, uint32_t cr1)
{
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    RCC->APB1ENR1 |= RCC_APB1ENR1_USART2EN;
    USART2->BRR = brr;
    USART2->CR1 = USART_CR1_UE | USART_CR1_TE | cr1;
    gpio_alternate(GPIOA, 2, 7);
}

static inline void input(unsigned pin, unsigned pull)
{
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    gpio_pull(GPIOA, pin, pull);
    gpio_mode(GPIOA, pin, MODE_INPUT);
}

static inline void send(void)
{
    USART2->TDR = 'x';
    while (!(USART2->ISR & USART_ISR_TC)) {}
}

__attribute__((noinline)) void enter(unsigned lpms)
{
    RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN;
    SET(PWR->CR1, PWR_CR1_LPMS, lpms);
    SCB->SCR |= SCB_SCR_SLEEPDEEP;
    wfi();
    SCB->SCR &= ~SCB_SCR_SLEEPDEEP;
}
