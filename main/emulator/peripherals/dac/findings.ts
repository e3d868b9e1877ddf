import type { Clock } from '../../kernel/clock'
import type { Fault } from '../analog/lasting-fault'
import type { DacChannel } from './channel'

export function lsiOff(channel: DacChannel, lsi: Clock): Fault {
  const { name, number } = channel
  return {
    id: 'dac-without-lsi',
    subject: name,
    holds: () => channel.enabled && channel.mode.sampled && !lsi.running,
    explain: (site) => ({
      severity: 'note',
      message:
        `From ${site.function} on, ${name} is in sample-and-hold mode (DAC1_MCR.MODE${number}) while LSI is off: ` +
        'its phases stand still.',
      fix: 'Set RCC_CSR.LSION and wait for LSIRDY before enabling the channel.',
    }),
  }
}

/** `role` is the input that selects the channel, such as `COMP1_INM`. */
export function notOnChip(channel: DacChannel, role: string): Fault {
  const { name, number } = channel
  return {
    id: 'dac-not-connected',
    subject: `${role} from ${name}`,
    holds: () => channel.enabled && !channel.mode.onChip,
    explain: (site) => ({
      severity: 'warning',
      message: `From ${site.function} on, ${role} selects ${name}, but DAC1_MCR.MODE${number} connects it to its pin only.`,
      fix: `Set bit 0 of DAC1_MCR.MODE${number} while DAC1_CR.EN${number} is 0.`,
    }),
  }
}

export function reportUnserved({ context, name, number }: DacChannel): void {
  context.raise('dac-underrun', name, (site) => ({
    severity: 'warning',
    message:
      `${name} was triggered again before the DMA had answered its first request, so DAC1_SR.DMAUDR${number} is set ` +
      `and no more requests come; the core was in ${site.function}.`,
    fix: `Enable a DMA channel that selects DAC_CH${number} before setting DAC1_CR.EN${number} and starting the trigger.`,
  }))
}
