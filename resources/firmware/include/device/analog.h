/* The DAC, the comparators, the operational amplifiers and the voltage reference buffer. */
#pragma once
#include "bits.h"

typedef struct {
    Register CR, SWTRIGR, DHR12R1, DHR12L1, DHR8R1, DHR12R2, DHR12L2, DHR8R2, DHR12RD, DHR12LD, DHR8RD;
    Register DOR1, DOR2, SR, CCR, MCR, SHSR1, SHSR2, SHHR, SHRR;
} Dac;

typedef struct {
    Register CSR;
} Comp;

typedef struct {
    Register CSR, OTR, LPOTR;
} Opamp;

typedef struct {
    Register CSR, CCR;
} Vrefbuf;

#define DAC1 ((Dac *)0x40007400)
#define OPAMP1 ((Opamp *)0x40007800)
#define OPAMP2 ((Opamp *)0x40007810)
#define VREFBUF ((Vrefbuf *)0x40010030)
#define COMP1 ((Comp *)0x40010200)
#define COMP2 ((Comp *)0x40010204)

/* The comparators and VREFBUF run on the clock of SYSCFG. */
#define RCC_APB1ENR1_DAC1EN BIT(29)
#define RCC_APB1ENR1_OPAMPEN BIT(30)

/* Channel 2 has the same bits, 16 places higher. */
#define DAC_CR_EN1 BIT(0)
#define DAC_CR_TEN1 BIT(2)
#define DAC_CR_TSEL1 BITS(5, 3)
#define DAC_CR_DMAEN1 BIT(12)
#define DAC_MCR_MODE1 BITS(2, 0)

enum { TSEL_TIM6, TSEL_TIM8, TSEL_TIM7, TSEL_TIM5, TSEL_TIM2, TSEL_TIM4, TSEL_EXTI9, TSEL_SOFTWARE };

#define COMP_CSR_EN BIT(0)
#define COMP_CSR_PWRMODE BITS(3, 2)
#define COMP_CSR_INMSEL BITS(6, 4)
#define COMP_CSR_SCALEN BIT(23)
#define COMP_CSR_VALUE BIT(30)

#define OPAMP_CSR_OPAEN BIT(0)
#define OPAMP_CSR_OPAMODE BITS(3, 2)
#define OPAMP_CSR_VM_SEL BITS(9, 8)
#define OPAMP_CSR_VP_SEL BIT(10)
#define OPAMP_CSR_OPA_RANGE BIT(31)

#define VREFBUF_CSR_ENVR BIT(0)
#define VREFBUF_CSR_HIZ BIT(1)
#define VREFBUF_CSR_VRS BIT(2)
#define VREFBUF_CSR_VRR BIT(3)
