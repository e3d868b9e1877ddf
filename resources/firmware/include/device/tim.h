/* TIM1 to TIM8 and TIM15 to TIM17. CCR[0] is the manual's CCR1. */
#pragma once
#include "bits.h"

typedef struct {
    Register CR1, CR2, SMCR, DIER, SR, EGR, CCMR1, CCMR2, CCER, CNT, PSC, ARR, RCR, CCR[4];
    Register BDTR, DCR, DMAR, OR1, CCMR3, CCR5, CCR6, OR2, OR3;
} Tim;

#define TIM1 ((Tim *)0x40012C00)
#define TIM2 ((Tim *)0x40000000)
#define TIM3 ((Tim *)0x40000400)
#define TIM4 ((Tim *)0x40000800)
#define TIM5 ((Tim *)0x40000C00)
#define TIM6 ((Tim *)0x40001000)
#define TIM7 ((Tim *)0x40001400)
#define TIM8 ((Tim *)0x40013400)
#define TIM15 ((Tim *)0x40014000)
#define TIM16 ((Tim *)0x40014400)
#define TIM17 ((Tim *)0x40014800)

#define TIM_CR1_CEN BIT(0)
#define TIM_CR1_URS BIT(2)
#define TIM_CR1_OPM BIT(3)
#define TIM_CR1_CMS BITS(6, 5)
#define TIM_CR1_ARPE BIT(7)
#define TIM_CR2_MMS BITS(6, 4)
#define TIM_DIER_UIE BIT(0)
#define TIM_DIER_CC1IE BIT(1)
#define TIM_DIER_UDE BIT(8)
#define TIM_SR_UIF BIT(0)
#define TIM_SR_CC1IF BIT(1)
#define TIM_EGR_UG BIT(0)
#define TIM_BDTR_DTG BITS(7, 0)
#define TIM_BDTR_MOE BIT(15)

enum { MMS_RESET, MMS_ENABLE, MMS_UPDATE };

/* Channel 1 to 4 in PWM mode 1 with preload: high for the first `compare` counts of each period. */
static inline void tim_pwm(Tim *tim, unsigned channel, uint32_t compare)
{
    Register *ccmr = channel <= 2 ? &tim->CCMR1 : &tim->CCMR2;
    tim->CCR[channel - 1] = compare;
    *ccmr |= 0x68u << (channel % 2 ? 0 : 8);
    tim->CCER |= BIT(4 * (channel - 1));
}
