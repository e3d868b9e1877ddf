/* Puts the chip in the conditions of one row of the datasheet. The test writes `wanted` before power-on. */
#include "clock.h"

enum { RUN, SLEEP, STOP0, STOP1, STOP2, STANDBY, SHUTDOWN };
enum { FROM_FLASH, FROM_SRAM1, FROM_SRAM2 };
enum { NO_RTC, RTC_LSI, RTC_BYPASS, RTC_CRYSTAL };

IN_SRAM2 static volatile struct {
    uint32_t mode, range, lowPower, kilohertz, clock, msiRange, code, noCache, flashDown, rtc, iwdg, sram2, wakeable;
} wanted;

#define FLASH_ACR_RUN_PD BIT(13)
#define FLASH_ACR_SLEEP_PD BIT(14)
#define IWDG ((Register *)0x40003000)
#define STAY_IN_SRAM2 ((uint16_t *)0x10001000)

static void start_rtc(void)
{
    PWR->CR1 |= PWR_CR1_DBP;
    if (wanted.rtc == RTC_LSI) {
        RCC->CSR |= RCC_CSR_LSION;
        while (!(RCC->CSR & RCC_CSR_LSIRDY)) {}
    } else {
        if (wanted.rtc == RTC_BYPASS) RCC->BDCR |= RCC_BDCR_LSEBYP;
        RCC->BDCR |= RCC_BDCR_LSEON;
        while (!(RCC->BDCR & RCC_BDCR_LSERDY)) {}
    }
    RCC->BDCR |= PUT(RCC_BDCR_RTCSEL, wanted.rtc == RTC_LSI ? 2 : 1) | RCC_BDCR_RTCEN;
}

static void start_clock(void)
{
    static const uint32_t kilohertz_per_wait_state[] = {0, 16000, 6500};
    flash_wait_states(4);
    if (wanted.clock == SW_MSI) {
        RCC->CR = RCC_CR_MSION | RCC_CR_MSIRGSEL | PUT(RCC_CR_MSIRANGE, wanted.msiRange);
    } else if (wanted.clock == SW_HSI16) {
        clock_start_hsi16();
        RCC->CFGR |= RCC_CFGR_STOPWUCK;
    } else {
        RCC->CR |= RCC_CR_HSEBYP;
        RCC->CR |= RCC_CR_HSEON;
        while (!(RCC->CR & RCC_CR_HSERDY)) {}
    }
    if (wanted.clock == SW_PLL) {
        RCC->PLLCFGR = PUT(RCC_PLLCFGR_PLLSRC, PLLSRC_HSE) | PUT(RCC_PLLCFGR_PLLN, wanted.kilohertz / 2000) | RCC_PLLCFGR_PLLREN;
        RCC->CR |= RCC_CR_PLLON;
        while (!(RCC->CR & RCC_CR_PLLRDY)) {}
    }
    clock_select(wanted.clock);
    if (wanted.clock != SW_MSI) RCC->CR &= ~RCC_CR_MSION;
    SET(PWR->CR1, PWR_CR1_VOS, wanted.range);
    while (PWR->SR2 & PWR_SR2_VOSF) {}
    flash_wait_states((wanted.kilohertz - 1) / kilohertz_per_wait_state[wanted.range]);
}

/* A rising edge on PA0 is an event in Stop, and WKUP1 below it. */
static void arm_wake_up(void)
{
    RCC->AHB2ENR |= RCC_AHB2ENR_GPIOAEN;
    gpio_mode(GPIOA, 0, MODE_INPUT);
    EXTI->RTSR1 = EXTI->EMR1 = BIT(0);
    if (wanted.mode >= STANDBY) PWR->CR3 |= PWR_CR3_EWUP1;
}

static inline __attribute__((always_inline)) void stay(void)
{
    if (wanted.flashDown && wanted.mode == RUN) {
        FLASH->PDKEYR = 0x04152637;
        FLASH->PDKEYR = 0xfafbfcfd;
        FLASH->ACR |= FLASH_ACR_RUN_PD;
    }
    if (wanted.code == FROM_SRAM2) ((void (*)(void))((uint32_t)STAY_IN_SRAM2 | 1))();
    if (wanted.mode != RUN) __asm__ volatile("sev; wfe; wfe");
    for (;;) {}
}

RAM_FUNCTION static void stay_in_sram1(void) { stay(); }

int main(void)
{
    RCC->APB1ENR1 |= RCC_APB1ENR1_PWREN;
    if (PWR->SR1 & PWR_SR1_SBF) for (;;) {}
    if (wanted.rtc) start_rtc();
    if (wanted.iwdg) {
        IWDG[0] = 0xcccc;
        IWDG[0] = 0x5555;
        IWDG[1] = 6;
    }
    start_clock();
    if (wanted.wakeable) arm_wake_up();
    if (wanted.noCache) FLASH->ACR &= ~(FLASH_ACR_ICEN | FLASH_ACR_DCEN);
    if (wanted.flashDown) FLASH->ACR |= FLASH_ACR_SLEEP_PD;
    if (wanted.sram2) PWR->CR3 |= PWR_CR3_RRS;
    if (wanted.lowPower) PWR->CR1 |= PWR_CR1_LPR;
    if (wanted.mode >= STOP0) {
        SET(PWR->CR1, PWR_CR1_LPMS, wanted.mode - STOP0);
        SCB->SCR |= SCB_SCR_SLEEPDEEP;
    }
    RCC->APB1ENR1 = 0;
    *STAY_IN_SRAM2 = 0xe7fe; /* b . */
    barrier();
    if (wanted.code == FROM_FLASH) stay();
    stay_in_sram1();
}
