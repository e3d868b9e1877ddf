import type { Context } from '../kernel/context'
import { Peripheral } from '../kernel/peripheral'
import { field, type Fields, flag } from '../kernel/register'

/** A halted core halts all of the bench, so every counter is frozen whatever these bits say. */
function freezeBits(bits: Record<string, number>): Fields {
  return Object.fromEntries(Object.entries(bits).map(([block, bit]) => [`DBG_${block}_STOP`, flag(bit)]))
}

/** The MCU debug component of RM0351's chapter on debug support. */
export class Dbgmcu extends Peripheral<void> {
  readonly idcode = this.register(
    'IDCODE',
    0x00,
    { DEV_ID: field(0, 12, { access: 'r', reset: 0x415 }), REV_ID: field(16, 16, { access: 'r', reset: 0x1007 }) },
    { reserved: 0x6000 },
  )
  readonly cr = this.register('CR', 0x04, {
    DBG_SLEEP: flag(0),
    DBG_STOP: flag(1),
    DBG_STANDBY: flag(2),
    TRACE_IOEN: flag(5, { unmodelled: 'trace pins' }),
    TRACE_MODE: field(6, 2, { unmodelled: 'trace pins' }),
  })
  readonly apb1fzr1 = this.register('APB1FZR1', 0x08, {
    ...freezeBits({ TIM2: 0, TIM3: 1, TIM4: 2, TIM5: 3, TIM6: 4, TIM7: 5, RTC: 10, WWDG: 11, IWDG: 12 }),
    ...freezeBits({ I2C1: 21, I2C2: 22, I2C3: 23, CAN: 25, LPTIM1: 31 }),
  })
  readonly apb1fzr2 = this.register('APB1FZR2', 0x0c, freezeBits({ LPTIM2: 5 }))
  readonly apb2fzr = this.register('APB2FZR', 0x10, freezeBits({ TIM1: 11, TIM8: 13, TIM15: 16, TIM16: 17, TIM17: 18 }))

  constructor(context: Context) {
    super(context, 'DBGMCU')
  }
}
