/* Real-time clock. */
#pragma once
#include "bits.h"

typedef struct {
    Register TR, DR, CR, ISR, PRER, WUTR, reserved1, ALRMAR, ALRMBR, WPR, SSR, SHIFTR;
    Register TSTR, TSDR, TSSSR, CALR, TAMPCR, ALRMASSR, ALRMBSSR, OR, BKPR[32];
} Rtc;

#define RTC ((Rtc *)0x40002800)

#define RTC_CR_WUCKSEL BITS(2, 0)
#define RTC_CR_BYPSHAD BIT(5)
#define RTC_CR_ALRAE BIT(8)
#define RTC_CR_WUTE BIT(10)
#define RTC_CR_ALRAIE BIT(12)
#define RTC_CR_WUTIE BIT(14)

#define RTC_ISR_ALRAWF BIT(0)
#define RTC_ISR_WUTWF BIT(2)
#define RTC_ISR_INITS BIT(4)
#define RTC_ISR_RSF BIT(5)
#define RTC_ISR_INITF BIT(6)
#define RTC_ISR_INIT BIT(7)
#define RTC_ISR_ALRAF BIT(8)
#define RTC_ISR_WUTF BIT(10)

enum { WUCKSEL_DIV16, WUCKSEL_DIV8, WUCKSEL_DIV4, WUCKSEL_DIV2, WUCKSEL_SECONDS };
enum { EXTI_RTC_ALARM = 18, EXTI_RTC_TAMPER, EXTI_RTC_WAKEUP };

static inline void rtc_unlock(void) {
    RTC->WPR = 0xca;
    RTC->WPR = 0x53;
}
