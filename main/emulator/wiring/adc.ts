import type { AdcNumber } from '../peripherals/adc/adc'
import { AdcCommon } from '../peripherals/adc/common'
import type { DmaRequests } from '../peripherals/dma/requests'
import type { Pad } from '../peripherals/gpio/pad'
import type { Pads } from '../peripherals/gpio/pads'
import { additionalFunctionsOf } from '../peripherals/gpio/pin-table'
import type { Analog } from './analog'
import type { Backplane } from './backplane'
import type { Pins } from './pins'
import type { Timers } from './timers'

export interface AdcNeighbours {
  readonly dma: DmaRequests
  readonly timers: Timers
  readonly analog: Analog
}

/** ADC1 to ADC3 and their common registers. */
export function wireAdc(backplane: Backplane, { pads, exti }: Pins, { dma, timers, analog }: AdcNeighbours): AdcCommon {
  const common = new AdcCommon(backplane.context, {
    busClock: backplane.busClock('ADC123_COMMON'),
    kernelClock: backplane.kernelClock('ADC123_COMMON'),
    kernelSource: () => backplane.kernelSource('ADC123_COMMON'),
    hclkDivided: () => backplane.clock('HCLK').ratio > backplane.clock('SYSCLK').ratio,
    range: () => backplane.power.range,
    vref: analog.vref,
    portsOf: (number) => ({
      irq: backplane.irq(number === 3 ? 'ADC3' : 'ADC1_2', `ADC${number}`),
      watchdogOutputs: timers.watchdogInputs[number - 1],
      pads: inputPads(pads, number),
      dacOutputs: analog.dacOutputs,
      trigger: (name) => (name.startsWith('EXTI') ? exti.trigger(Number(name.slice(4))) : timers.trigger(name)),
    }),
  })
  for (const adc of common.adcs) dma.connect(`ADC${adc.number}`, backplane.mount(adc).dma)
  return backplane.mount(common)
}

function inputPads(pads: Pads, adc: AdcNumber): Map<number, Pad> {
  const prefix = `ADC${adc}_IN`
  const inputs = new Map<number, Pad>()
  for (const pad of pads.ports.flatMap((port) => port.pads)) {
    const name = additionalFunctionsOf(pad.name).find((each) => each.startsWith(prefix))
    if (name) inputs.set(Number(name.slice(prefix.length)), pad)
  }
  return inputs
}
