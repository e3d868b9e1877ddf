/*
 * Leaky logger, for the NUCLEO-L476RG.
 *
 * Once a second the RTC wakes the chip, which prints its own temperature and goes back to Stop. It works, but it would
 * empty a coin cell in weeks. There are six leaks, and the power panel and the findings show each of them.
 * The mended logger is this file with the leaks mended.
 */
#include "clock.h"
#include "terminal.h"

enum { CORE_HERTZ = 4000000, LSI_HERTZ = 32000 };
enum { BUTTON = 13 /* PC13 */, JUMPERS = 2 /* PC0 and PC1, to ground */ };

static volatile bool reading_due;

static void start_pins(void)
{
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN | RCC_AHB2ENR_GPIOCEN;
    gpio_pull(GPIOC, BUTTON, PULL_DOWN);
    gpio_mode(GPIOC, BUTTON, MODE_INPUT);
    for (unsigned pin = 0; pin < JUMPERS; pin++) gpio_mode(GPIOC, pin, MODE_INPUT);
}

/* The LSI starts at once, where the LSE would take 2 s. */
static void start_rtc(void)
{
    RCC->CSR |= RCC_CSR_LSION;
    while (!(RCC->CSR & RCC_CSR_LSIRDY)) {}
    PWR->CR1 |= PWR_CR1_DBP;
    RCC->BDCR |= PUT(RCC_BDCR_RTCSEL, RTCSEL_LSI) | RCC_BDCR_RTCEN;
    rtc_unlock();
    RTC->CR = 0;
    while (!(RTC->ISR & RTC_ISR_WUTWF)) {}
    RTC->ISR &= ~RTC_ISR_WUTF;
    RTC->WUTR = LSI_HERTZ / 16 - 1;
    RTC->CR = PUT(RTC_CR_WUCKSEL, WUCKSEL_DIV16) | RTC_CR_WUTIE | RTC_CR_WUTE;
    EXTI->RTSR1 |= BIT(EXTI_RTC_WAKEUP);
    EXTI->IMR1 |= BIT(EXTI_RTC_WAKEUP);
    nvic_enable(RTC_WKUP_IRQn);
}

void RTC_WKUP_IRQHandler(void)
{
    RTC->ISR &= ~RTC_ISR_WUTF;
    EXTI->PR1 = BIT(EXTI_RTC_WAKEUP);
    reading_due = true;
}

static void wait_for_sensor(void)
{
    enum { MICROSECONDS = 200000 };
    SysTick->LOAD = CORE_HERTZ / 1000000 * MICROSECONDS;
    SysTick->VAL = 0;
    SysTick->CTRL = SysTick_CTRL_CLKSOURCE | SysTick_CTRL_ENABLE;
    while (!(SysTick->CTRL & SysTick_CTRL_COUNTFLAG)) {}
    SysTick->CTRL = 0;
}

/* The factory measured the sensor at 30 and 110 degrees, with a reference of 3.0 V where the board has 3.3 V. */
static int celsius_of(int code)
{
    const int at_30 = *(const uint16_t *)0x1FFF75A8, at_110 = *(const uint16_t *)0x1FFF75CA;
    return 30 + (code * 33 / 30 - at_30) * (110 - 30) / (at_110 - at_30);
}

static int read_temperature(void)
{
    enum { SENSOR_CHANNEL = 17, CYCLES_47 = 4 };
    RCC->AHB2ENR |= RCC_AHB2ENR_ADCEN;
    ADC_COMMON->CCR = PUT(ADC_CCR_CKMODE, 1) | ADC_CCR_TSEN;
    adc_power_up(ADC1);
    wait_for_sensor();
    ADC1->SMPR2 = PUT(ADC_SMPR1_SMP(SENSOR_CHANNEL - 10), CYCLES_47);
    ADC1->SQR1 = PUT(ADC_SQR1_SQ(1), SENSOR_CHANNEL);
    ADC1->CR |= ADC_CR_ADSTART;
    while (!(ADC1->ISR & ADC_ISR_EOC)) {}
    const int code = ADC1->DR;

    ADC1->CR |= ADC_CR_ADDIS;
    while (ADC1->CR & ADC_CR_ADEN) {}
    ADC1->ISR = ADC_ISR_ADRDY;
    return celsius_of(code);
}

static void stop_until_due(void)
{
    SET(PWR->CR1, PWR_CR1_LPMS, LPMS_STOP1);
    SCB->SCR |= SCB_SCR_SLEEPDEEP;
    while (!reading_due) wfi();
    reading_due = false;
    SCB->SCR &= ~SCB_SCR_SLEEPDEEP;
    clock_start_hsi16(); /* Stop has turned off the terminal's clock. */
}

int main(void)
{
    DBGMCU->CR |= DBGMCU_CR_DBG_STOP;
    RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN;
    start_pins();
    start_rtc();
    terminal_start(GPIOA, 2, 3);
    terminal_printf("Temperature logger, with its jumpers at %lu\n", GPIOC->IDR & (BIT(JUMPERS) - 1));
    terminal_printf("It has six leaks. Five become findings; the sixth is its choice of Stop mode.\n");

    for (unsigned seconds = 0;; seconds++) {
        terminal_printf("%u s: %d C\n", seconds, read_temperature());
        terminal_flush();
        stop_until_due();
    }
}
