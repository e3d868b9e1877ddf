/* A data logger: Stop 2, and every 10 s a reading of the RTC and a record. Each midnight it prints the calendar. */
#include "clock.h"
#include "runtime.h"

#define PERIOD_SECONDS 10
#define RECORDS 256
#define SENSOR_POWER 6

static struct {
    uint32_t time, date, value;
} records[RECORDS];
static unsigned wakeups;

void RTC_WKUP_IRQHandler(void)
{
    RTC->ISR = ~(RTC_ISR_WUTF | RTC_ISR_INIT);
    EXTI->PR1 = BIT(EXTI_RTC_WAKEUP);
}

static void start_rtc(void)
{
    RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN;
    PWR->CR1 |= PWR_CR1_DBP;
    RCC->BDCR |= RCC_BDCR_LSEON;
    while (!(RCC->BDCR & RCC_BDCR_LSERDY)) {}
    RCC->BDCR |= PUT(RCC_BDCR_RTCSEL, 1) | RCC_BDCR_RTCEN;
    rtc_unlock();
    RTC->ISR |= RTC_ISR_INIT;
    while (!(RTC->ISR & RTC_ISR_INITF)) {}
    RTC->TR = 0;
    RTC->DR = 0x256101; /* Wednesday 1 January 2025 */
    RTC->ISR &= ~RTC_ISR_INIT;
    while (!(RTC->ISR & RTC_ISR_WUTWF)) {}
    RTC->WUTR = PERIOD_SECONDS - 1;
    RTC->CR = PUT(RTC_CR_WUCKSEL, WUCKSEL_SECONDS) | RTC_CR_BYPSHAD | RTC_CR_WUTIE | RTC_CR_WUTE;
    EXTI->RTSR1 |= BIT(EXTI_RTC_WAKEUP);
    EXTI->IMR1 |= BIT(EXTI_RTC_WAKEUP);
    nvic_enable(RTC_WKUP_IRQn);
}

static uint32_t measure(void)
{
    static uint32_t noise = 1;
    uint32_t sum = 0;
    gpio_write(GPIOA, SENSOR_POWER, 1);
    for (int i = 0; i < 64; i++) sum += (noise = noise * 1664525 + 1013904223) >> 20;
    gpio_write(GPIOA, SENSOR_POWER, 0);
    return sum / 64;
}

int main(void)
{
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    gpio_mode(GPIOA, SENSOR_POWER, MODE_OUTPUT);
    start_rtc();
    SET(PWR->CR1, PWR_CR1_LPMS, LPMS_STOP2);
    SCB->SCR |= SCB_SCR_SLEEPDEEP;
    for (;;) {
        wfi();
#ifndef STAY_ON_MSI
        clock_80mhz();
#endif
        typeof(*records) *record = &records[wakeups++ % RECORDS];
        record->time = RTC->TR;
        record->date = RTC->DR;
        record->value = measure();
        if (wakeups % (86400 / PERIOD_SECONDS) == 0) {
            printf("%u wake-ups: %06x %06x\n", wakeups, (unsigned)record->date & 0xff1f3f, (unsigned)record->time);
        }
    }
}
