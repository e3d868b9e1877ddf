/* ADC1 to ADC3. */
#pragma once
#include "bits.h"

typedef struct {
    Register ISR, IER, CR, CFGR, CFGR2, SMPR1, SMPR2, reserved1, TR1, TR2, TR3, reserved2;
    Register SQR1, SQR2, SQR3, SQR4, DR, reserved3[2], JSQR, reserved4[4], OFR[4], reserved5[4], JDR[4];
    Register reserved6[4], AWD2CR, AWD3CR, reserved7[2], DIFSEL, CALFACT;
} Adc;

typedef struct {
    Register CSR, reserved, CCR, CDR;
} AdcCommon;

#define ADC1 ((Adc *)0x50040000)
#define ADC2 ((Adc *)0x50040100)
#define ADC3 ((Adc *)0x50040200)
#define ADC_COMMON ((AdcCommon *)0x50040300)

#define RCC_AHB2ENR_ADCEN BIT(13)

#define ADC_ISR_ADRDY BIT(0)
#define ADC_ISR_EOC BIT(2)
#define ADC_ISR_EOS BIT(3)
#define ADC_ISR_OVR BIT(4)

#define ADC_CR_ADEN BIT(0)
#define ADC_CR_ADDIS BIT(1)
#define ADC_CR_ADSTART BIT(2)
#define ADC_CR_ADSTP BIT(4)
#define ADC_CR_ADVREGEN BIT(28)
#define ADC_CR_DEEPPWD BIT(29)
#define ADC_CR_ADCAL BIT(31)

#define ADC_CFGR_DMAEN BIT(0)
#define ADC_CFGR_DMACFG BIT(1)
#define ADC_CFGR_EXTSEL BITS(9, 6)
#define ADC_CFGR_EXTEN BITS(11, 10)
#define ADC_CFGR_OVRMOD BIT(12)
#define ADC_CFGR_CONT BIT(13)

/* For channels 0 to 9 and ranks 1 to 4. */
#define ADC_SMPR1_SMP(channel) BITS(3 * (channel) + 2, 3 * (channel))
#define ADC_SQR1_L BITS(3, 0)
#define ADC_SQR1_SQ(rank) BITS(6 * (rank) + 4, 6 * (rank))

#define ADC_CCR_CKMODE BITS(17, 16)
#define ADC_CCR_VREFEN BIT(22)
#define ADC_CCR_TSEN BIT(23)

/* Starts the regulator, calibrates and enables. Select the ADC clock first. */
static inline void adc_power_up(Adc *adc) {
    adc->CR = 0;
    adc->CR = ADC_CR_ADVREGEN;
    for (volatile int i = 0; i < 400; i++) { /* 20 us or more at 80 MHz */
    }
    adc->CR |= ADC_CR_ADCAL;
    while (adc->CR & ADC_CR_ADCAL) {
    }
    /* ADEN does not stay set in the first four ADC cycles after a calibration. */
    while (!(adc->ISR & ADC_ISR_ADRDY)) {
        if (!(adc->CR & ADC_CR_ADEN)) adc->CR |= ADC_CR_ADEN;
    }
}
