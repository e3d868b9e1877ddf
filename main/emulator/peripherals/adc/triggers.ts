import type { TriggerTap } from '../tim/trigger'
import type { Adc } from './adc'
import type { GroupName } from './registers'

/** The hardware triggers by EXTSEL and JEXTSEL, RM0351 16.3.18. They are the same for all three ADCs. */
// prettier-ignore
const SOURCES = {
  regular: [
    'TIM1_CH1', 'TIM1_CH2', 'TIM1_CH3', 'TIM2_CH2', 'TIM3_TRGO', 'TIM4_CH4', 'EXTI11', 'TIM8_TRGO',
    'TIM8_TRGO2', 'TIM1_TRGO', 'TIM1_TRGO2', 'TIM2_TRGO', 'TIM4_TRGO', 'TIM6_TRGO', 'TIM15_TRGO', 'TIM3_CH4',
  ],
  injected: [
    'TIM1_TRGO', 'TIM1_CH4', 'TIM2_TRGO', 'TIM2_CH1', 'TIM3_CH4', 'TIM4_TRGO', 'EXTI15', 'TIM8_CH4',
    'TIM1_TRGO2', 'TIM8_TRGO', 'TIM8_TRGO2', 'TIM3_CH3', 'TIM3_TRGO', 'TIM3_CH1', 'TIM6_TRGO', 'TIM15_TRGO',
  ],
} as const

export type AdcTriggerName = (typeof SOURCES)[GroupName][number]

const RISING = 1
const FALLING = 2

/** The trigger multiplexer and edge detector of one group. */
export class TriggerSelector {
  private readonly taps: readonly TriggerTap[]

  constructor(
    private readonly adc: Adc,
    private readonly group: GroupName,
  ) {
    const onEdge = (level: boolean): void => {
      if (this.edges & (level ? RISING : FALLING)) adc.fire(group, false)
    }
    this.taps = SOURCES[group].map((name) => adc.ports.trigger(name).tap(`${adc.name} ${group}`, onEdge))
  }

  /** Whether setting ADSTART or JADSTART is itself the trigger. The context queue rules that out. */
  get bySoftware(): boolean {
    return this.edges === 0 && (this.group === 'regular' || this.adc.cfgr.JQDIS)
  }

  private get edges(): number {
    return this.group === 'regular' ? this.adc.cfgr.EXTEN : this.adc.jsqr.JEXTEN
  }

  /** Listens to the selected source while the group is started and not led by the master. */
  update(): void {
    const { adc, group, taps } = this
    const armed = this.edges !== 0 && adc.control.started(group) && adc.leader(group) === adc
    const selected = group === 'regular' ? adc.cfgr.EXTSEL : adc.jsqr.JEXTSEL
    for (let i = 0; i < taps.length; i++) taps[i].listen(armed && i === selected)
  }
}
