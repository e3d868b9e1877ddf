import { isBitBand } from '../../cpu/data-port'
import { type Explanation, hex } from '../../kernel/findings'
import { type Channel, HTIF, TEIF } from './channel'
import type { Dma } from './dma'
import { blockOf, type DmaRequestName, requestsAt, type Route, ROUTES } from './request-map'

/** A channel works behind the core's back, so its findings name the function that enabled it. */
function raise(channel: Channel, id: string, explain: (who: string) => Explanation): void {
  const { context } = channel.dma
  context.raise(id, channel.name, () => {
    const site = context.siteOf(channel.state.enabledAt)
    return { ...site, ...explain(`${channel.name}, enabled by ${site.function},`) }
  })
}

function selector([controller, channel]: Route): string {
  return `DMA${controller}_CSELR.C${channel}S`
}

function describeSelection({ route }: Channel): string {
  return `${selector(route)} is ${route[2]}, which selects ${requestsAt(route).join(' or ') || 'no request'}`
}

export function reportTransferError(channel: Channel, address: number, memorySide: boolean): void {
  raise(channel, 'dma-transfer-error', (who) => {
    const { ccr, cmar, cpar, dma, number } = channel
    const register = (memorySide ? cmar : cpar).fullName
    return {
      severity: 'error',
      message:
        `${who} gets a bus error ${memorySide === ccr.DIR ? 'reading' : 'writing'} ${hex(address)}: ` +
        `${dma.isr.fullName}.TEIF${number} is set and the channel is disabled.`,
      fix: isBitBand(address)
        ? `Only the core sees the bit-band aliases. Give ${register} the address of the word itself.`
        : `Check ${register}, and that ${channel.cndtr.fullName} counts items rather than bytes.`,
    }
  })
}

export function reportSleepingMemory(channel: Channel, address: number, reason: string): void {
  raise(channel, 'dma-memory-asleep', (who) => ({
    severity: 'warning',
    message: `${who} accesses ${hex(address)} in Sleep while ${reason}: the data is lost.`,
    fix: 'Leave a memory that the DMA uses clocked and powered in Sleep.',
  }))
}

export function reportWrongRequest(channel: Channel, request: DmaRequestName): void {
  const routes: readonly Route[] = ROUTES[request]
  const here = routes.find(([controller, number]) => controller === channel.dma.number && number === channel.number)
  const elsewhere = (route: Route): string => `DMA${route[0]} channel ${route[1]} with C${route[1]}S = ${route[2]}`
  raise(channel, 'dma-wrong-request', (who) => ({
    severity: 'warning',
    message: `${who} points at ${blockOf(request)} but does not hear its request ${request}: ${describeSelection(channel)}.`,
    fix: here
      ? `Set ${selector(here)} to ${here[2]}.`
      : `${request} does not reach this channel. Use ${routes.map(elsewhere).join(' or ')}.`,
  }))
}

/** Errata 2.4.3, 2.4.6 and 2.4.7: DMA2 acknowledges ADC2 and ADC3 by the selection of the wrong channel. */
export function checkAdcErrata([dma1, dma2]: readonly Dma[]): void {
  const paced = (channel: Channel): boolean => channel.ccr.EN && !channel.ccr.MEM2MEM
  for (const adc of [2, 3]) {
    const [onDma1, decoy, onDma2] = [dma1.channels[adc - 1], dma2.channels[adc - 1], dma2.channels[adc + 1]]
    if (!paced(onDma2)) continue
    const setting = `${selector(decoy.route)} is ${decoy.selection}`
    if (onDma2.selection === 0 && decoy.selection !== 0) {
      raise(onDma2, 'dma-erratum', (who) => ({
        severity: 'warning',
        message: `${who} serves ADC${adc} while ${setting}. On the chip that needs it to be 0 (erratum 2.4.3).`,
        fix: `Use ${onDma1.name} for ADC${adc}.`,
      }))
    } else if (onDma2.selection !== 0 && decoy.selection === 0 && paced(onDma1) && onDma1.selection === 0) {
      raise(onDma1, 'dma-erratum', (who) => ({
        severity: 'warning',
        message:
          `${who} serves ADC${adc} while ${onDma2.name} is in use and ${setting}. ` +
          `On the chip its transfer can end early (erratum 2.4.${adc + 4}).`,
        fix: `Set ${selector(decoy.route)} to any value but 0; that channel need not be enabled.`,
      }))
    }
  }
}

/** Why none of the flags `events` can come, for `stuck-polling`. */
export function whyNever(channel: Channel, events: number): string | undefined {
  const { ccr, cndtr, flags, route } = channel
  if (flags & events) return undefined
  if (flags & TEIF) return `${channel.name} was disabled by a transfer error`
  if (!ccr.EN) return `${ccr.fullName}.EN is 0`
  if (!channel.armed) return `${cndtr.fullName} is 0`
  if (events === HTIF && !ccr.CIRC && cndtr.NDT <= channel.state.length >>> 1) return 'the first half is already over'
  if (ccr.MEM2MEM || channel.inputs[channel.selection].length > 0) return undefined
  return describeSelection(channel) + (requestsAt(route).length > 0 ? ', and that is not modelled' : '')
}
