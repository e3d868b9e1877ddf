/* The vector table, and what runs between reset and main(). */
#include "runtime.h"
#include "stm32l476.h"

typedef void (*Handler)(void);

extern uint32_t __data_load[], __data_start[], __data_end[], __bss_start[], __bss_end[], __stack_top[];
extern const Handler __init_array_start[], __init_array_end[];
int main(void);

void Reset_Handler(void)
{
    SCB->CPACR |= SCB_CPACR_CP10_CP11;
    barrier();
    const uint32_t *from = __data_load;
    for (uint32_t *to = __data_start; to < __data_end;) *to++ = *from++;
    for (uint32_t *to = __bss_start; to < __bss_end;) *to++ = 0;
    for (const Handler *construct = __init_array_start; construct < __init_array_end; construct++) (*construct)();
    exit(main());
}

/* Takes every exception for which the firmware defines no handler. */
void Default_Handler(void)
{
    for (;;) {}
}

#define EXCEPTIONS(X) \
    X(NMI, 2) X(HardFault, 3) X(MemManage, 4) X(BusFault, 5) X(UsageFault, 6) \
    X(SVC, 11) X(DebugMon, 12) X(PendSV, 14) X(SysTick, 15)

#define WEAK __attribute__((weak, alias("Default_Handler")))
#define DECLARE_EXCEPTION(name, number) WEAK void name##_Handler(void);
#define DECLARE_INTERRUPT(name, position) WEAK void name##_IRQHandler(void);
EXCEPTIONS(DECLARE_EXCEPTION)
INTERRUPTS(DECLARE_INTERRUPT)

#define EXCEPTION_VECTOR(name, number) [number] = name##_Handler,
#define INTERRUPT_VECTOR(name, position) [16 + position] = name##_IRQHandler,
__attribute__((section(".vectors"), used)) const Handler vectors[] = {
    (Handler)__stack_top,
    Reset_Handler,
    EXCEPTIONS(EXCEPTION_VECTOR) INTERRUPTS(INTERRUPT_VECTOR)
};
