/* The Cortex-M4's own peripherals and special instructions (PM0214). */
#pragma once
#include "bits.h"
#include "interrupts.h"

typedef struct {
    Register CTRL, LOAD, VAL, CALIB;
} SysTickTimer;

typedef struct {
    Register ISER[32], ICER[32], ISPR[32], ICPR[32], IABR[64];
    volatile uint8_t IPR[240];
} Nvic;

typedef struct {
    Register CPUID, ICSR, VTOR, AIRCR, SCR, CCR, SHPR1, SHPR2, SHPR3, SHCSR;
    Register CFSR, HFSR, DFSR, MMFAR, BFAR, AFSR, reserved[18], CPACR;
} Scb;

typedef struct {
    Register TYPE, CTRL, RNR, RBAR, RASR;
} Mpu;

typedef struct {
    Register CTRL, CYCCNT;
} Dwt;

#define DWT ((Dwt *)0xE0001000)
#define SysTick ((SysTickTimer *)0xE000E010)
#define NVIC ((Nvic *)0xE000E100)
#define SCB ((Scb *)0xE000ED00)
#define MPU ((Mpu *)0xE000ED90)
#define DEMCR (*(Register *)0xE000EDFC)

#define SysTick_CTRL_ENABLE BIT(0)
#define SysTick_CTRL_TICKINT BIT(1)
#define SysTick_CTRL_CLKSOURCE BIT(2)
#define SysTick_CTRL_COUNTFLAG BIT(16)

#define SCB_ICSR_PENDSVSET BIT(28)
#define SCB_AIRCR_SYSRESETREQ BIT(2)
#define SCB_AIRCR_VECTKEY (0x05FAu << 16)
#define SCB_SCR_SLEEPONEXIT BIT(1)
#define SCB_SCR_SLEEPDEEP BIT(2)
#define SCB_SCR_SEVONPEND BIT(4)
#define SCB_CPACR_CP10_CP11 BITS(23, 20)

#define DEMCR_TRCENA BIT(24)
#define DWT_CTRL_CYCCNTENA BIT(0)

static inline void wfi(void) { __asm__ volatile("wfi" ::: "memory"); }
static inline void wfe(void) { __asm__ volatile("wfe" ::: "memory"); }
static inline void sev(void) { __asm__ volatile("sev" ::: "memory"); }
static inline void barrier(void) { __asm__ volatile("dsb\n\tisb" ::: "memory"); }
static inline void disable_interrupts(void) { __asm__ volatile("cpsid i" ::: "memory"); }
static inline void enable_interrupts(void) { __asm__ volatile("cpsie i" ::: "memory"); }

static inline void nvic_enable(Irq irq) { NVIC->ISER[irq / 32] = BIT(irq % 32); }
static inline void nvic_disable(Irq irq) { NVIC->ICER[irq / 32] = BIT(irq % 32); }
static inline void nvic_pend(Irq irq) { NVIC->ISPR[irq / 32] = BIT(irq % 32); }
/* From 0, the most urgent, to 15. */
static inline void nvic_priority(Irq irq, unsigned priority) { NVIC->IPR[irq] = priority << 4; }

/* Calls SysTick_Handler every `cycles` cycles of the core's clock. */
static inline void systick_start(uint32_t cycles)
{
    SysTick->LOAD = cycles - 1;
    SysTick->VAL = 0;
    SysTick->CTRL = SysTick_CTRL_CLKSOURCE | SysTick_CTRL_TICKINT | SysTick_CTRL_ENABLE;
}

_Noreturn static inline void system_reset(void)
{
    SCB->AIRCR = SCB_AIRCR_VECTKEY | SCB_AIRCR_SYSRESETREQ;
    for (;;) barrier();
}
